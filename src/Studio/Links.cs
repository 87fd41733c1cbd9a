namespace PdSim.Studio;

/// <summary>The studio's addresses.</summary>
internal static class Links
{
    /// <param name="tab">"explore", "edit", "tables" or "analyse".</param>
    public static string Model(string tab, string model) => $"{tab}?model={Uri.EscapeDataString(model)}";

    public static string Analysis(string model, string analysis) => $"{Model("analyse", model)}&analysis={analysis}";

    public static string Part(string model, string file) => $"{Model("edit", model)}&file={Uri.EscapeDataString(file)}";

    public static string Result(string name) => $"result?name={Uri.EscapeDataString(name)}";

    public static string Download(string name, string format) =>
        $"download?name={Uri.EscapeDataString(name)}&format={format}";
}
