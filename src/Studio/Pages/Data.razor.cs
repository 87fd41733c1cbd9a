using PdSim.Application.Commands;
using PdSim.Application.Folders;
using PdSim.Documents;
using PdSim.Studio.Forms;
using PdSim.Studio.Parts;

namespace PdSim.Studio.Pages;

/// <summary>The analyses of data: <c>survival fit</c>, <c>epi</c> and <c>dx</c>.</summary>
public sealed partial class Data
{
    private const string SurvivalFit = Statistics.Survival.SurvivalFit.Name;

    private FilledForm form = null!;
    private string file = "";
    private TableHead? head;
    private FileWatch headFile = new();
    private Estimates? estimates;
    private bool isStale;
    private CancellationTokenSource? estimating;

    private IEnumerable<CommandForm> Estimators =>
        Served.Commands.Estimators.OrderBy(command => command.Name != SurvivalFit);

    protected override void OnInitialized()
    {
        Choose(Estimators.First());
        Watch(FollowFilesAsync);
    }

    private static ReportTable FirstRows(TableHead head) =>
        new(
            $"How it starts ({PlainText.Count(head.RowCount, "row")} in all)",
            head.Headers,
            [.. head.Rows.Take(3).Select(row => new Row([.. row.Select(text => new Cell(text))]))]
        )
        {
            Name = "Data",
        };

    private void Choose(CommandForm command)
    {
        Outdate();
        form = new(command)
        {
            Offers = field =>
                field.Shape is "COL" or "A,B" or "A,B,A:B" && field.Name != "--families" ? head?.Headers ?? [] : [],
        };
    }

    /// <summary>Estimates are shown only beside the form that gave them.</summary>
    private void Outdate()
    {
        estimating?.Cancel();
        estimating = null;
        estimates = null;
        isStale = false;
        Fault = null;
    }

    private async Task<bool> FollowFilesAsync()
    {
        var wasStale = isStale;
        isStale = estimates is { Estimation.Files.HasChanged: true };
        if (!headFile.HasChanged)
        {
            return isStale != wasStale;
        }

        await TryAsync(ReadHeadAsync);
        return true;
    }

    private Task ReadAsync(string chosen)
    {
        Choose(form.Command);
        file = chosen;
        return TryAsync(ReadHeadAsync);
    }

    private async Task ReadHeadAsync()
    {
        var name = file;
        head = null;
        headFile = new();
        if (name.Length > 0)
        {
            headFile = Served.Tables.Watch(name);
            var read = await Task.Run(() => Served.Tables.HeadOf(name));
            head = name == file ? read : head;
        }
    }

    private Task TryExampleAsync() =>
        TryAsync(async () =>
        {
            await ReadAsync(Served.Tables.CopyExample("survival/trial.csv"));
            form.Fill("--time", "os_months");
            form.Fill("--event", "died");
            form.Fill("--arm", "arm");
            form.Fill("--unit", "months");
        });

    private Task EstimateAsync() =>
        TryAsync(async () =>
        {
            Outdate();
            form.CheckFilled();
            List<string> notices = [];
            var call = new CommandCall(form.Words(file), Served.Library, notices.Add);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(Leaving);
            estimating = stop;
            try
            {
                var subject = Path.GetFileNameWithoutExtension(file.Split('#')[0]);
                var made = await Task.Run(() =>
                    new Estimates(Served.Commands.EstimateAndWatch(call, stop.Token), subject, notices)
                );
                stop.Token.ThrowIfCancellationRequested();
                estimates = made;
            }
            finally
            {
                estimating = estimating == stop ? null : estimating;
            }
        });
}
