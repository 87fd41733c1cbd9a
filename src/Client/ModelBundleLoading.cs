using PdSim.Modeling.Files;

namespace PdSim;

/// <summary>Adds <c>ModelBundle.Load</c>.</summary>
public static class ModelBundleLoading
{
    extension(ModelBundle)
    {
        /// <summary>Gathers a model with every parent and table that it names.</summary>
        /// <param name="nameOrPath">A built-in model's name, or the path of a <c>.yaml</c> file.</param>
        /// <exception cref="InputException">There is no such model, or a file that it names cannot be read.</exception>
        public static ModelBundle Load(string nameOrPath) => ModelFiles.Load(nameOrPath);
    }
}
