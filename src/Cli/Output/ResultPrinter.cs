using PdSim.Application.Output;

namespace PdSim.Cli.Output;

/// <summary>Prints a result as tables or as JSON, and writes its folder if one is wanted.</summary>
internal static class ResultPrinter
{
    public static void Give(ResultOutput output, Delivery delivery, CancellationToken cancellation)
    {
        Terminal.Warn(output.Warnings);

        // The folder comes first, so that nothing is printed by a command that then fails.
        if (delivery.Out is not null)
        {
            output.WriteFolder(delivery.Out, Terminal.Warn, cancellation);
        }

        if (delivery.Json)
        {
            Terminal.Print(output.Json);
        }
        else
        {
            Terminal.Show(output.Page, delivery.Full);
        }

        if (delivery.Out is not null)
        {
            Terminal.Tell($"The results are in {delivery.Out}; open {Path.Combine(delivery.Out, "report.html")}");
        }
    }
}
