using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace PdSim.Studio.Hosting;

/// <summary>Serves the scripts and styles that the project file embeds.</summary>
internal static class EmbeddedAssets
{
    private static readonly Assembly Home = typeof(EmbeddedAssets).Assembly;
    private static readonly FileExtensionContentTypeProvider Types = new();
    private static readonly EntityTagHeaderValue Build = new($"\"{Home.ManifestModule.ModuleVersionId}\"");

    // A build on Windows names its resources with backslashes.
    private static readonly Dictionary<string, string> Resources = Home.GetManifestResourceNames()
        .ToDictionary(name => name.Replace('\\', '/'));

    public static IResult Find(string name) =>
        Resources.TryGetValue(name, out var resource) && Types.TryGetContentType(name, out var type)
            ? Results.Stream(Home.GetManifestResourceStream(resource)!, type, entityTag: Build)
            : Results.NotFound();
}
