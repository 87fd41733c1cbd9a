using PdSim.Analysis;
using PdSim.Cli.Output;
using PdSim.Engine;
using PdSim.Grains.Computing;
using PdSim.Silo.Local;
using PdSim.Silo.Storage;

namespace PdSim.Cli.Studies;

/// <summary>Runs a study on this machine. It is stored until its result is delivered, so that a command that is stopped can be resumed.</summary>
internal sealed class LocalExecution
{
    private readonly LocalStudies studies = new(() => DataFolder.Default);
    private readonly LocalRunner runner;

    public LocalExecution(int threads) => runner = new LocalRunner(studies, new WorkerPool(threads));

    /// <summary>Begins on another thread what will be needed later, while this one reads the model.</summary>
    public void Anticipate(Type result, Delivery delivery, bool needsSilo)
    {
        if (needsSilo)
        {
            runner.StartSilo();
        }

        OnSpareCore(() =>
        {
            if (!delivery.Json)
            {
                Terminal.Rehearse();
            }

            // A plain run may prove to be exact, and then needs no JSON at all.
            if (result != typeof(RunResult) || needsSilo || delivery.Json || delivery.Out is not null)
            {
                LoadJson(result);
            }
        });
    }

    public async Task RunAsync(
        AnalysisCommand command,
        StudyRequest request,
        Delivery delivery,
        CancellationToken cancellation
    )
    {
        var study = Study.Prepare(request);
        if (study.Options.Method == Method.Individuals)
        {
            runner.StartSilo();
            if (request is RunRequest)
            {
                OnSpareCore(() => LoadJson(typeof(RunResult)));
            }
        }
        else if (request is RunRequest)
        {
            // It is over before it would be worth resuming.
            command.Deliver(
                request,
                await runner.RunOnceAsync(study, cancellation),
                Fingerprint.Current,
                delivery,
                cancellation
            );
            return;
        }

        using var owned = await studies.BeginAsync(study, delivery.Json, delivery.Out);
        await FinishAsync(command, owned, study, delivery, cancellation);
    }

    /// <param name="asked">What this command adds to the delivery of the one that began the study.</param>
    public async Task ResumeAsync(
        string id,
        bool restart,
        Func<StudyRequest, AnalysisCommand> commandOf,
        Delivery asked,
        CancellationToken cancellation
    )
    {
        using var owned = await studies.ResumeAsync(id, restart, cancellation);
        var request = PdSimJson.ReadRequest(await owned.Stored.ReadRequestAsync());
        var delivery = new Delivery(
            asked.Json || owned.Stored.Record.Json,
            asked.Out ?? owned.Stored.Record.Out
        ).Checked();
        await FinishAsync(commandOf(request), owned, Study.Prepare(request), delivery, cancellation);
    }

    private static void OnSpareCore(Action work)
    {
        if (Environment.ProcessorCount > 1)
        {
            _ = Task.Run(work);
        }
    }

    private static void LoadJson(Type result)
    {
        PdSimJson.Options.GetTypeInfo(result);
        PdSimJson.Options.GetTypeInfo(typeof(StudyRequest));
    }

    private async Task FinishAsync(
        AnalysisCommand command,
        LocalStudy owned,
        Study study,
        Delivery delivery,
        CancellationToken cancellation
    )
    {
        ComputedResult? computed = null;
        try
        {
            using (var progress = new ProgressLine())
            {
                computed = await runner.RunAsync(owned, study, progress.Show, cancellation);
            }

            command.Deliver(study.Request, computed, owned.Stored.Status.Fingerprint, delivery, cancellation);
        }
        catch (InputException) when (computed is null)
        {
            // The fault in the model is this study's result.
            await owned.Stored.DeleteAsync();
            throw;
        }
        catch
        {
            CommandLine.Afterword = $"What was finished is kept. To go on: pdsim studies resume {owned.Stored.Id}";
            throw;
        }

        await owned.Stored.DeleteAsync();
    }
}
