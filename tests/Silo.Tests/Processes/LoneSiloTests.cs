using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Processes;

/// <summary>What needs a silo with settings, or a fate, of its own.</summary>
public sealed class LoneSiloTests : IDisposable
{
    private readonly Workspace workspace = new();

    [Fact]
    public async Task A_killed_silo_takes_its_studies_up_again_and_a_waiting_client_never_notices()
    {
        var silo = await new SiloProcess(workspace).StartAsync();
        await using var pdsim = await PdSimClient.ConnectAsync(silo.Gateway);
        var request = Requests.ManyCheckpoints with { Scale = 1.2 };
        var study = await pdsim.StartAsync(request);
        var waiting = study.ResultJsonAsync();

        await study.WatchAsync().FirstAsync(status => status.Done > 0);
        silo.Process.Kill();
        await silo.StartAsync();

        Assert.Equal(await Requests.SolveAsync(request), await waiting.WaitAsync(Eventually.Limit));
        Assert.Equal(1, silo.Holds(study.Id));
    }

    [Fact]
    public async Task With_mutual_TLS_only_a_certificate_of_the_same_authority_gets_in()
    {
        var member = Certificates.Issue(workspace, "ours");
        var foreign = Certificates.Issue(workspace, "theirs");
        var port = Programs.FreePort();
        workspace.Use(member);
        workspace.Environment["PDSIM_HTTPS__CERTIFICATE"] = member.CertificateFile!;
        workspace.Environment["PDSIM_HTTPS__KEY"] = member.KeyFile!;
        var silo = await new SiloProcess(workspace).StartAsync("--urls", $"https://127.0.0.1:{port}");

        // This stranger trusts the silo, so only the silo can be the one to refuse.
        var bothAuthorities = workspace.Write(
            "both.crt",
            $"{File.ReadAllText(member.AuthorityFile!)}\n{File.ReadAllText(foreign.AuthorityFile!)}"
        );
        PdSimClientOptions[] strangers =
        [
            new()
            {
                CertificateFile = null,
                KeyFile = null,
                AuthorityFile = null,
            },
            foreign with
            {
                AuthorityFile = workspace.PathOf(bothAuthorities),
            },
        ];

        await using var pdsim = await PdSimClient.ConnectAsync(silo.Gateway, member);
        Assert.Empty(await pdsim.ListAsync().ToListAsync());
        await Task.WhenAll(
            strangers.Select(stranger =>
                Assert.ThrowsAsync<StudyException>(() =>
                    PdSimClient.ConnectAsync(silo.Gateway, stranger with { ConnectTimeout = TimeSpan.FromSeconds(3) })
                )
            )
        );

        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        trust.CustomTrustStore.ImportFromPemFile(member.AuthorityFile!);
        using var https = new HttpClient(
            new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = trust } }
        );
        Assert.Equal("ok\n", await https.GetStringAsync($"https://127.0.0.1:{port}/readyz"));
    }

    [Fact]
    public async Task Spans_metrics_and_logs_reach_a_collector_and_web_pages_reach_nothing()
    {
        var received = new ConcurrentDictionary<string, string>();
        var address = $"http://127.0.0.1:{Programs.FreePort()}/";
        using var collector = new HttpListener { Prefixes = { address } };
        collector.Start();
        _ = CollectAsync(collector, received);
        workspace.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = address;
        workspace.Environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        workspace.Environment["OTEL_METRIC_EXPORT_INTERVAL"] =
            workspace.Environment["OTEL_BSP_SCHEDULE_DELAY"] =
            workspace.Environment["OTEL_BLRP_SCHEDULE_DELAY"] =
                "300";
        var silo = await new SiloProcess(workspace).StartAsync();
        await using var pdsim = await PdSimClient.ConnectAsync(silo.Gateway);
        var study = await pdsim.StartAsync(Requests.OneRun);
        await study.ResultJsonAsync();

        // In protobuf, a span's name follows its field's tag, '*', and its length.
        await HasAsync("/v1/traces", "*\u0005study", "*\u0009iteration", "*\u0008scenario", "pd-75", study.Id);
        await HasAsync(
            "/v1/metrics",
            "pdsim.person_cycles",
            "pdsim.queue_depth",
            "pdsim.replays",
            "pdsim.studies.unfinished"
        );
        await HasAsync("/v1/logs", study.Id);

        Assert.Equal(HttpStatusCode.OK, await AskAsync("Accept", "application/json"));
        Assert.Equal(HttpStatusCode.Forbidden, await AskAsync("Origin", "https://site.example"));
        Assert.Equal(HttpStatusCode.Forbidden, await AskAsync("Host", "site.example"));

        Task HasAsync(string path, params string[] texts) =>
            Eventually.HoldsAsync(
                () => texts.All(received.GetValueOrDefault(path, "").Contains),
                string.Join(", ", texts)
            );

        async Task<HttpStatusCode> AskAsync(string header, string value) =>
            (
                await silo.Http.SendAsync(
                    new HttpRequestMessage(HttpMethod.Get, "/v1/studies") { Headers = { { header, value } } }
                )
            ).StatusCode;
    }

    [Fact]
    public async Task Each_signal_goes_to_its_own_endpoint_or_nowhere()
    {
        var received = new ConcurrentDictionary<string, string>();
        var address = $"http://127.0.0.1:{Programs.FreePort()}/";
        using var collector = new HttpListener { Prefixes = { address } };
        collector.Start();
        _ = CollectAsync(collector, received);
        workspace.Environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        foreach (var signal in new[] { "TRACES", "METRICS", "LOGS" })
        {
            workspace.Environment[$"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"] = address + signal;
        }

        workspace.Environment["OTEL_METRICS_EXPORTER"] = "none";
        workspace.Environment["OTEL_LOGS_EXPORTER"] = "none";
        var silo = await new SiloProcess(workspace).StartAsync();
        await using (var pdsim = await PdSimClient.ConnectAsync(silo.Gateway))
        {
            await (await pdsim.StartAsync(Requests.Exact)).ResultJsonAsync();
        }

        // Stopping sends whatever is still waiting.
        silo.Process.Terminate();
        await silo.Process.FinishAsync();

        Assert.Equal(["/TRACES"], received.Keys);
    }

    [Fact]
    public async Task A_silo_starts_beside_its_clients_variable_and_never_serves_a_result_that_was_cut_short()
    {
        workspace.Environment["PDSIM_URL"] = "http://127.0.0.1:8080";
        var silo = await new SiloProcess(workspace).StartAsync();
        await using var pdsim = await PdSimClient.ConnectAsync(silo.Gateway);
        var study = await pdsim.StartAsync(Requests.Exact);
        var whole = await study.ResultJsonAsync();
        var stored = Directory.GetFiles(workspace.PathOf("store"), "result-*", SearchOption.AllDirectories).Single();

        await File.WriteAllBytesAsync(stored, whole[..(whole.Length / 2)]);
        var answer = await silo.Http.GetAsync($"/v1/studies/{study.Id}/result");

        Assert.Equal(HttpStatusCode.InternalServerError, answer.StatusCode);
        Assert.Contains("is damaged", await answer.Content.ReadAsStringAsync());
        await Assert.ThrowsAsync<StudyException>(() => study.ResultJsonAsync());
    }

    public void Dispose() => workspace.Dispose();

    /// <summary>Ends when the listener is closed.</summary>
    private static async Task CollectAsync(HttpListener collector, ConcurrentDictionary<string, string> received)
    {
        while (true)
        {
            var call = await collector.GetContextAsync();
            using var body = new StreamReader(call.Request.InputStream, Encoding.Latin1);
            received[call.Request.RawUrl!] =
                received.GetValueOrDefault(call.Request.RawUrl!) + await body.ReadToEndAsync();
            call.Response.Close();
        }
    }
}
