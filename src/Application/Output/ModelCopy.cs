using PdSim.Modeling.Files;
using PdSim.Reports.Folder;

namespace PdSim.Application.Output;

/// <summary>Lays a model's files out beside a result, so that they load again as the same model.</summary>
internal static class ModelCopy
{
    /// <summary>Gives the MODEL argument that finds the copy.</summary>
    public static string Into(Manifest manifest, ModelBundle model, Action<string> warn)
    {
        // The model's own folder lies deep enough for every "../" to stay inside.
        var depth = model.Files.Keys.Max(path => path.Split('/').TakeWhile(part => part == "..").Count());
        var name = "model";
        while (
            model.Files.Keys.Any(path =>
                path.StartsWith("../", StringComparison.Ordinal) && path.Split('/').Contains(name)
            )
        )
        {
            name += "_";
        }

        string PlaceOf(string path)
        {
            var parts = path.Split('/');
            var up = parts.TakeWhile(part => part == "..").Count();
            return Manifest.Inputs + string.Join('/', Enumerable.Repeat(name, depth + 1 - up).Concat(parts.Skip(up)));
        }

        foreach (var (path, content) in model.Files)
        {
            if (FileRecord.IsInside(PlaceOf(path)) && path is not [_, ':', ..])
            {
                manifest.Attach(PlaceOf(path), content);
            }
            else
            {
                var copy = manifest.Copy(new DataFile(path, content));
                warn(
                    $"the model names {path} by its full path, so the manifest's command reads it there, "
                        + $"not from its copy {copy}"
                );
            }
        }

        var builtIn = Path.GetFileNameWithoutExtension(model.Entry);
        return ModelFiles.IsBuiltIn(builtIn) && ModelFiles.Load(builtIn).ComputeSha256() == model.ComputeSha256()
            ? builtIn
            : PlaceOf(model.Entry);
    }
}
