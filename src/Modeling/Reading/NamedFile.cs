using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>Opens the rows of a part of a model that is not a look-up table.</summary>
internal static class NamedFile
{
    public static Table Open(
        ParseContext context,
        YamlMap map,
        string what,
        string[] headers,
        Func<string, byte[]?> fileOf
    )
    {
        var table = Load(context, map, what, headers, fileOf);
        context.Diagnostics.Warnings.AddRange(RowSource.Warnings(table));
        return table;
    }

    /// <summary>The same, leaving its warnings to the caller.</summary>
    public static Table Load(
        ParseContext context,
        YamlMap map,
        string what,
        string[] headers,
        Func<string, byte[]?> fileOf
    )
    {
        if ((map["file"] is YamlText) == (map["rows"] is YamlText))
        {
            throw map.Location.Error($"{what} needs either a file or rows");
        }

        return (
            RowSource.Read(context, map, map.Location, what) ?? throw map.Location.Error($"{what} cannot be read")
        ).Load(headers, fileOf);
    }
}
