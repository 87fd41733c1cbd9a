using PdSim.Application.Output;
using PdSim.Application.Studies;
using PdSim.Cli.Output;

namespace PdSim.Cli.Studies;

/// <summary>Follows a study in the terminal: its progress, then its result or how to resume it.</summary>
internal static class StudyConsole
{
    public static async Task FollowAsync(IStudyHost host, Func<StudyListener, Task> run, CancellationToken cancellation)
    {
        using var progress = new ProgressLine();
        await run(
            new StudyListener(Deliver)
            {
                Progress = progress.Show,
                Tell = Terminal.Tell,
                Kept = SayHowToResume,
            }
        );

        void Deliver(FinishedStudy study)
        {
            progress.Clear();
            ResultPrinter.Give(ResultOutput.Of(study), study.Delivery, cancellation);
        }

        void SayHowToResume(string id) =>
            CommandLine.ResumeHint =
                host is ClusterStudyHost
                    ? $"The study stays on the cluster. For its result: pdsim studies resume {id}, "
                        + "with the same --cluster"
                    : $"What was finished is kept. To go on: pdsim studies resume {id}";
    }
}
