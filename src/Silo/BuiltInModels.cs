using PdSim.Modeling.Files;
using PdSim.Modeling.Reading;

namespace PdSim.Silo;

internal sealed record BuiltInModel(string Name, string Title, string? Notes);

/// <summary>The models that come with PdSim, as <c>pdsim models</c> and the HTTP API list them.</summary>
internal sealed record BuiltInModels(IReadOnlyList<BuiltInModel> Models)
{
    public static BuiltInModels All => field ??= new([.. ModelFiles.BuiltInNames.Select(Describe)]);

    private static BuiltInModel Describe(string name)
    {
        var model = ModelReader.Read(ModelFiles.Load(name));
        return new BuiltInModel(name, model.Title, model.Notes?.Trim());
    }
}
