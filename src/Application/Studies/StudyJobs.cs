using PdSim.Analysis;
using PdSim.Application.Folders;
using PdSim.Application.Output;

namespace PdSim.Application.Studies;

/// <summary>Runs studies in the background, and writes each result into a folder as <c>--out</c> does.</summary>
internal sealed class StudyJobs(IStudyHost host, ModelFolder folder)
{
    private readonly List<StudyJob> jobs = [];

    public IStudyHost Host => host;

    public bool IsOnCluster => host is ClusterStudyHost;

    /// <summary>Newest first.</summary>
    public List<StudyJob> All()
    {
        lock (jobs)
        {
            return [.. Enumerable.Reverse(jobs)];
        }
    }

    /// <summary>The folder that the next such result would get.</summary>
    public string NextResult(string model, string analysis)
    {
        var stem = ResultFolders.Home + FileNames.Safe($"{model}-{analysis.Replace(' ', '-')}");
        var taken = All().Select(job => job.Result).ToHashSet();
        return Enumerable
            .Range(1, int.MaxValue)
            .Select(run => $"{stem}-{run}")
            .First(name => !taken.Contains(name) && !folder.Has(name));
    }

    /// <exception cref="InputException">The model or the request is wrong, so nothing was started.</exception>
    public StudyJob Start(StudyRequest request, IEnumerable<string> notices)
    {
        Study.Prepare(request);
        var model = Path.GetFileNameWithoutExtension(request.Model.Entry);
        lock (jobs)
        {
            var job = new StudyJob(request.Analysis, model, NextResult(model, request.Analysis));
            notices.ToList().ForEach(job.Notices.Enqueue);
            return Follow(job, (delivery, listener) => host.RunAsync(request, delivery, listener, job.Stop.Token));
        }
    }

    /// <summary>Finishes a stored study, or fetches its result from the cluster.</summary>
    public StudyJob Resume(string id, string analysis, string model)
    {
        lock (jobs)
        {
            if (jobs.Find(job => job.Id == id && job.State == StudyState.Running) is { } running)
            {
                return running;
            }

            var result = jobs.Find(job => job.Id == id)?.Result ?? NextResult(model, analysis);
            jobs.RemoveAll(job => job.Id == id);
            var job = new StudyJob(analysis, model, result) { Id = id };
            return Follow(job, (delivery, listener) =>
                host.ResumeAsync(id, restart: false, delivery, listener, job.Stop.Token)
            );
        }
    }

    /// <summary>Removes a stored study, with what it had finished.</summary>
    public async Task DeleteAsync(string id)
    {
        await host.DeleteAsync(id, CancellationToken.None);
        lock (jobs)
        {
            jobs.RemoveAll(job => job.Id == id);
        }
    }

    /// <summary>Drops a job that has ended from the list.</summary>
    public void Forget(StudyJob job)
    {
        lock (jobs)
        {
            jobs.Remove(job);
        }
    }

    private StudyJob Follow(StudyJob job, Func<Delivery, StudyListener, Task> run)
    {
        var delivery = new Delivery(Out: folder.PathOf(job.Result)).Checked();
        void Deliver(FinishedStudy study)
        {
            job.IsWriting = true;
            ResultOutput.Of(study).WriteFolder(delivery.Out!, job.Notices.Enqueue, job.Stop.Token);
        }

        var listener = new StudyListener(Deliver) { Progress = job.Report, Kept = id => job.Id = id };
        jobs.Add(job);
        _ = Task.Run(async () =>
        {
            try
            {
                job.State = await FinishAsync(job, () => run(delivery, listener));
            }
            catch (Exception error)
            {
                job.Fault = Faults.Explain(error);
                job.State = StudyState.Failed;
            }
        });
        return job;
    }

    private async Task<StudyState> FinishAsync(StudyJob job, Func<Task> run)
    {
        try
        {
            await run();
            return StudyState.Done;
        }
        catch (OperationCanceledException) when (job.Stop.IsCancellationRequested)
        {
            // The token ends only the wait for a cluster's study.
            if (job.Id is { } id && !(await host.StatusAsync(id, CancellationToken.None)).HasEnded)
            {
                await host.CancelAsync(id, CancellationToken.None);
            }

            return StudyState.Cancelled;
        }
    }
}
