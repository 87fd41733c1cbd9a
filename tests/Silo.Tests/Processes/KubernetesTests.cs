using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
using PdSim.Silo.Hosting;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Processes;

internal sealed class KubernetesFactAttribute : FactAttribute
{
    public KubernetesFactAttribute() =>
        Skip = new[] { "etcd", "kube-apiserver", "kubectl", "kustomize" }.FirstOrDefault(name =>
            Programs.Find(name) is null
        )
            is { } missing
            ? $"This needs {missing} on the PATH; conda-forge has etcd, kubernetes-server, "
                + "kubernetes-client and kustomize."
            : Azurite.Absence;
}

/// <summary>
/// Gives the manifests to a real API server, and starts a silo with the settings of the pod that it stores.
/// </summary>
public sealed class KubernetesTests : IDisposable
{
    private readonly Workspace workspace = new();
    private readonly Azurite storage = new();
    private readonly Stack<Process> servers = [];
    private readonly string token = Guid.NewGuid().ToString();
    private readonly int port = Programs.FreePort();

    [KubernetesFact]
    public async Task The_manifests_are_accepted_and_a_silo_starts_with_their_settings()
    {
        await Task.WhenAll(StartApiServerAsync(), storage.StartAsync());
        await KubectlAsync("create", "namespace", "production");
        await KubectlAsync("label", "namespace", "production", "pod-security.kubernetes.io/warn=restricted");
        await KubectlAsync(
            "-n",
            "production",
            "create",
            "secret",
            "generic",
            "pdsim",
            $"--from-literal=cluster={storage.Connection}",
            $"--from-literal=token={token}"
        );
        Certificates.Issue(workspace, "pod/etc/pdsim/tls");

        foreach (var (folder, space) in new[] { ("base", "production"), ("development", "pdsim-dev") })
        {
            var manifests = workspace.Write(
                $"{folder}.yaml",
                (await Programs.RunAsync("kustomize", "build", Repository.PathOf($"deploy/k8s/{folder}"))).Success
            );
            await KubectlAsync(
                "-n",
                space,
                "apply",
                "--validate=strict",
                "--warnings-as-errors",
                "-f",
                workspace.PathOf(manifests)
            );
            var container = JsonElement.Parse(
                await KubectlAsync(
                    "-n",
                    space,
                    "get",
                    "deployment",
                    "pdsim",
                    "-o",
                    "jsonpath={.spec.template.spec.containers[0]}"
                )
            );
            var variables = new Dictionary<string, string>();
            foreach (var variable in container.GetProperty("env").EnumerateArray())
            {
                variables[variable.GetProperty("name").GetString()!] = await ResolveAsync(variable, container, space);
            }

            // As they stand, the settings must be safe beyond loopback, and open the ports that the pod declares.
            var settings = SiloConfiguration.Bind(
                new ConfigurationBuilder()
                    .AddInMemoryCollection(
                        variables.Select(pair =>
                            KeyValuePair.Create(pair.Key["PDSIM_".Length..].Replace("__", ":"), (string?)pair.Value)
                        )
                    )
                    .Build()
            );
            Assert.Equal(
                [settings.ParseUrls()[0].Port, settings.SiloPort, settings.GatewayPort],
                container
                    .GetProperty("ports")
                    .EnumerateArray()
                    .Select(open => open.GetProperty("containerPort").GetInt32())
            );
            await StartSiloAsync(container, variables, folder);
        }
    }

    public void Dispose()
    {
        servers.ToList().ForEach(Programs.End);
        workspace.Dispose();
        storage.Dispose();
    }

    /// <summary>
    /// Only what names a place is changed: addresses and ports, the storage's address, and where the volume is.
    /// </summary>
    private async Task StartSiloAsync(JsonElement container, Dictionary<string, string> variables, string cluster)
    {
        Assert.Equal("silo", Assert.Single(container.GetProperty("args").EnumerateArray()).GetString());
        var mounts = container
            .GetProperty("volumeMounts")
            .EnumerateArray()
            .Select(mount => $"{mount.GetProperty("mountPath")}/")
            .ToList();
        workspace.Environment.Clear();
        foreach (var (name, value) in variables)
        {
            workspace.Environment[name] = mounts.Any(value.StartsWith) ? workspace.PathOf($"pod{value}") : value;
        }

        var silo = await new SiloProcess(workspace).StartAsync(
            "--address",
            "127.0.0.1",
            "--cluster",
            $"{storage.Connection};ClusterName={cluster}"
        );
        foreach (var probe in new[] { "startupProbe", "livenessProbe", "readinessProbe" })
        {
            Assert.Equal(
                "ok\n",
                await silo.Http.GetStringAsync(
                    container.GetProperty(probe).GetProperty("httpGet").GetProperty("path").GetString()
                )
            );
        }

        silo.Http.DefaultRequestHeaders.Authorization = new("Bearer", variables["PDSIM_TOKEN"]);
        Assert.Empty((await silo.GetAsync("/v1/studies")).GetProperty("studies").EnumerateArray());
        silo.Process.Terminate();
        Assert.Equal(0, (await silo.Process.FinishAsync()).ExitCode);
    }

    /// <summary>Does for one variable what a node would.</summary>
    private async Task<string> ResolveAsync(JsonElement variable, JsonElement container, string space)
    {
        if (!variable.TryGetProperty("valueFrom", out var from))
        {
            return variable.GetProperty("value").GetString()!;
        }

        if (from.TryGetProperty("secretKeyRef", out var secret))
        {
            return await KubectlAsync(
                "-n",
                space,
                "get",
                "secret",
                $"{secret.GetProperty("name")}",
                "-o",
                $"go-template={{{{.data.{secret.GetProperty("key")} | base64decode}}}}"
            );
        }

        if (from.TryGetProperty("fieldRef", out var field))
        {
            Assert.Equal("status.podIP", field.GetProperty("fieldPath").GetString());
            return "192.0.2.7";
        }

        Assert.Equal("requests.cpu", from.GetProperty("resourceFieldRef").GetProperty("resource").GetString());
        var cores = container.GetProperty("resources").GetProperty("requests").GetProperty("cpu").GetString()!;
        return cores.EndsWith('m') ? $"{Math.Ceiling(int.Parse(cores[..^1]) / 1000.0)}" : cores;
    }

    private async Task StartApiServerAsync()
    {
        var clients = $"http://127.0.0.1:{Programs.FreePort()}";
        var peers = $"http://127.0.0.1:{Programs.FreePort()}";
        using var rsa = RSA.Create(2048);
        var key = workspace.PathOf(workspace.Write("accounts.key", rsa.ExportRSAPrivateKeyPem()));
        var users = workspace.PathOf(workspace.Write("users.csv", $"{token},tests,1,system:masters\n"));
        servers.Push(
            Programs.Start(
                "etcd",
                [
                    $"--data-dir={workspace.PathOf("etcd")}",
                    "--unsafe-no-fsync",
                    $"--listen-client-urls={clients}",
                    $"--advertise-client-urls={clients}",
                    $"--listen-peer-urls={peers}",
                    $"--initial-advertise-peer-urls={peers}",
                    $"--initial-cluster=default={peers}",
                ]
            )
        );
        servers.Push(
            Programs.Start(
                "kube-apiserver",
                [
                    $"--etcd-servers={clients}",
                    "--bind-address=127.0.0.1",
                    "--advertise-address=127.0.0.1",
                    "--endpoint-reconciler-type=none",
                    $"--secure-port={port}",
                    $"--cert-dir={workspace.PathOf("api")}",
                    $"--token-auth-file={users}",
                    "--authorization-mode=RBAC",
                    "--service-cluster-ip-range=10.96.0.0/24",
                    $"--service-account-key-file={key}",
                    $"--service-account-signing-key-file={key}",
                    "--service-account-issuer=https://127.0.0.1",
                ]
            )
        );
        workspace.Write("kubeconfig", "");
        await Eventually.HoldsAsync(() => Programs.IsListeningAsync(port));
        await Eventually.HoldsAsync(async () =>
            (await Programs.RunAsync("kubectl", Authorised("get", "--raw=/readyz"))).ExitCode == 0
        );
    }

    private async Task<string> KubectlAsync(params string[] arguments) =>
        (await Programs.RunAsync("kubectl", Authorised(arguments))).Success;

    /// <summary>With an empty configuration, so that no cluster of the user's can be touched.</summary>
    private string[] Authorised(params string[] arguments) =>
        [
            $"--kubeconfig={workspace.PathOf("kubeconfig")}",
            $"--cache-dir={workspace.PathOf("cache")}",
            $"--server=https://127.0.0.1:{port}",
            $"--certificate-authority={workspace.PathOf("api/apiserver.crt")}",
            $"--token={token}",
            .. arguments,
        ];
}
