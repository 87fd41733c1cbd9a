using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using PdSim.Silo.Http;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Processes;

[Collection(nameof(LoneSilo))]
public sealed class HttpTests(LoneSilo lone)
{
    private const string Exact = """{"analysis": "run", "model": "dementia-england", "method": "exact"}""";
    private const string Endless = """{"analysis": "run", "model": "dementia-england", "replicates": 3000}""";

    private HttpClient Http => lone.Silo.Http;

    [Fact]
    public async Task A_study_is_accepted_followed_fetched_and_deleted()
    {
        var accepted = await PostAsync(
            """{"model": "dementia-england", "analysis": "run", "scale": 0.01, "seed": 7, "set": {"pd_onset_hr": 1.5}, "reference": null}"""
        );
        var place = accepted.Headers.Location!.ToString();

        Assert.Equal(HttpStatusCode.Accepted, accepted.StatusCode);
        Assert.Equal(
            await Requests.SolveAsync(
                Requests.OneRun with
                {
                    Seed = 7,
                    Set = new Dictionary<string, string> { ["pd_onset_hr"] = "1.5" },
                }
            ),
            await (await ResultAsync(place)).Content.ReadAsByteArrayAsync()
        );
        await AssertProblemAsync(
            HttpStatusCode.Conflict,
            "already ended",
            await Http.PostAsync($"{place}/cancel", null)
        );
        Assert.Equal(HttpStatusCode.NoContent, (await Http.DeleteAsync(place)).StatusCode);
        await AssertProblemAsync(HttpStatusCode.NotFound, "there is no study", await Http.GetAsync(place));
    }

    [Fact]
    public async Task A_model_sent_as_text_or_base64_is_the_model_in_the_file()
    {
        var yaml = await File.ReadAllTextAsync(Repository.PathOf("examples/hip-replacement.yaml"));
        var expected = await Requests.SolveAsync(new RunRequest(Requests.Inline(yaml)));

        foreach (var file in new object[] { yaml, new { base64 = Encoding.UTF8.GetBytes(yaml) } })
        {
            var accepted = await PostAsync(InlineRun(file));
            Assert.Equal(
                expected,
                await (await ResultAsync($"{accepted.Headers.Location}")).Content.ReadAsByteArrayAsync()
            );
        }
    }

    [Fact]
    public async Task A_failed_study_gives_its_fault_with_file_and_line()
    {
        var accepted = await PostAsync(InlineRun(Requests.FaultyModel));

        var problem = await AssertProblemAsync(
            HttpStatusCode.UnprocessableEntity,
            "model.yaml:6",
            await ResultAsync($"{accepted.Headers.Location}")
        );
        Assert.Equal(6, problem.GetProperty("problems")[0].GetProperty("line").GetInt32());
    }

    [Fact]
    public async Task An_idempotency_key_names_one_study_and_one_request()
    {
        var answers = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => PostAsync(Exact, "once")));

        await ResultAsync($"{Assert.Single(answers.Select(answer => answer.Headers.Location).Distinct())}");
        await AssertProblemAsync(HttpStatusCode.Conflict, "request is different", await PostAsync(Endless, "once"));
    }

    [Fact]
    public async Task A_full_queue_says_when_to_try_again_and_its_studies_are_listed_by_pages()
    {
        var ids = new List<string>();
        await Eventually.HoldsAsync(async () =>
        {
            ids.AddRange(
                (await PostAsync(Endless)).Headers.Location is { } place ? [Path.GetFileName($"{place}")] : []
            );
            return ids.Count == 3;
        });

        var refused = await PostAsync(Exact);
        var unfinished = await Http.GetAsync($"/v1/studies/{ids[0]}/result");
        var cancelled = await Task.WhenAll(
            ids.Select(async id =>
                await (await Http.PostAsync($"/v1/studies/{id}/cancel", null)).Content.ReadFromJsonAsync<JsonElement>()
            )
        );
        var first = await lone.Silo.GetAsync("/v1/studies?limit=2");
        var second = await lone.Silo.GetAsync($"/v1/studies?limit=1&after={first.GetProperty("next")}");

        await AssertProblemAsync(HttpStatusCode.TooManyRequests, "try again", refused);
        Assert.NotNull(refused.Headers.RetryAfter?.Delta);
        await AssertProblemAsync(HttpStatusCode.Conflict, "has not finished", unfinished);
        Assert.All(cancelled, status => Assert.Equal("cancelled", status.GetProperty("status").GetString()));
        Assert.Equal(
            ids.AsEnumerable().Reverse(),
            new[] { first, second }
                .SelectMany(page => page.GetProperty("studies").EnumerateArray())
                .Select(study => study.GetProperty("id").GetString())
        );
    }

    [Theory]
    [InlineData("{", "not a request")]
    [InlineData("[]", "an analysis and a model")]
    [InlineData("""{"analysis": "rnu", "model": "dementia-england"}""", "did you mean \"run\"?")]
    [InlineData("""{"analysis": "run", "model": "dementia-england", "sede": 2}""", "did you mean \"seed\"?")]
    [InlineData("""{"analysis": "run", "model": "dementia-england", "seed": 2, "seed": 3}""", "seed")]
    [InlineData("""{"analysis": "run", "model": "dementia-england", "seed": "two"}""", "seed")]
    [InlineData("""{"analysis": "run", "model": "dementia-england", "scale": 1e999}""", "finite")]
    [InlineData("""{"analysis": "run", "model": "dementia-england", "scenarios": [null]}""", "null")]
    [InlineData("""{"analysis": "run", "model": "dementia-england", "scenarios": ["pd-99"]}""", "pd-99")]
    [InlineData("""{"analysis": "run", "model": "dementia-england", "shard_size": 2000000000}""", "Limits:ShardSize")]
    [InlineData(
        """{"analysis": "run", "model": {"entry": "a.yaml", "files": {"b.yaml": ""}}}""",
        "not one of its files"
    )]
    [InlineData(
        """{"analysis": "run", "model": "dementia-england", "scenarios": "pd-25"}""",
        "\"scenarios\" must be a list"
    )]
    [InlineData(
        """{"analysis": "run", "model": "dementia-england", "years": "2024-2030"}""",
        "\"years\" must be an object with the fields from, to"
    )]
    [InlineData("""{"analysis": "run", "model": "dementia-england", "method": "fast"}""", "\"method\" must be ")]
    [InlineData(
        """{"analysis": "run", "model": "dementia-england", "people": 10.5}""",
        "\"people\" must be a whole number"
    )]
    [InlineData(
        """{"analysis": "one-way", "model": "dementia-england", "vary": [{"low": 1}]}""",
        "\"vary[0]\" needs the field \"name\""
    )]
    [InlineData("""{"analysis": "attribute", "model": "dementia-england"}""", "needs the field \"measure\"")]
    [InlineData("""{"analysis": "run", "model": {"entry": "a.yaml"}}""", "\"model\" needs the field \"files\"")]
    public async Task A_bad_request_is_refused_with_its_cause(string body, string cause) =>
        await AssertProblemAsync(HttpStatusCode.BadRequest, cause, await PostAsync(body));

    [Theory]
    [InlineData("1e+05")]
    [InlineData("100000.0")]
    public async Task A_whole_number_may_be_written_as_R_and_Python_write_it(string number)
    {
        var http = new Microsoft.AspNetCore.Http.DefaultHttpContext().Request;
        var body =
            $$"""{"analysis": "psa", "model": "cvd-therapy", "people": {{number}}, "iterations": {{number}}, "scale": null}""";
        http.ContentType = "application/json";
        http.Body = new MemoryStream(Encoding.UTF8.GetBytes(body));

        var request = Assert.IsType<PsaRequest>(await RequestBody.ReadAsync(http, CancellationToken.None));

        Assert.Equal((100_000L, 100_000), (request.People!.Value, request.Iterations));
    }

    [Fact]
    public async Task A_request_cannot_make_the_silo_read_a_file()
    {
        // The model is a good one, and lies in the silo's own folder, so reading it would succeed.
        File.Copy(Repository.PathOf("examples/hip-replacement.yaml"), lone.Workspace.PathOf("private.yaml"));

        foreach (var path in new[] { "private.yaml", lone.Workspace.PathOf("private.yaml") })
        {
            await AssertProblemAsync(
                HttpStatusCode.BadRequest,
                "no model is built in",
                await PostAsync(JsonSerializer.Serialize(new { analysis = "run", model = path }))
            );
            await AssertProblemAsync(
                HttpStatusCode.BadRequest,
                "private.yaml",
                await PostAsync(InlineRun($"format: 1\nextends: '{path}'\n"))
            );
        }
    }

    [Fact]
    public async Task Other_refusals_are_problem_details_too()
    {
        await AssertProblemAsync(
            HttpStatusCode.RequestEntityTooLarge,
            "100000",
            await PostAsync(InlineRun(new string('#', 100_001)))
        );
        await AssertProblemAsync(
            HttpStatusCode.UnsupportedMediaType,
            "application/json",
            await Http.PostAsync("/v1/studies", new StringContent(Exact))
        );
        await AssertProblemAsync(HttpStatusCode.BadRequest, "limit", await Http.GetAsync("/v1/studies?limit=0"));
        await AssertProblemAsync(HttpStatusCode.NotFound, "hexadecimal", await Http.GetAsync("/v1/studies/..%2Flock"));
        await AssertProblemAsync(HttpStatusCode.NotFound, "openapi", await Http.GetAsync("/v2/studies"));
    }

    [Fact]
    public async Task Only_the_health_checks_answer_without_the_token()
    {
        using var stranger = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = Http.BaseAddress,
        };

        Assert.Equal(
            ("ok\n", "ok\n"),
            (await stranger.GetStringAsync("/healthz"), await stranger.GetStringAsync("/readyz"))
        );
        await AssertProblemAsync(HttpStatusCode.Unauthorized, "Bearer", await stranger.GetAsync("/v1/studies"));
        stranger.DefaultRequestHeaders.Authorization = new("Bearer", LoneSilo.Token + "x");
        await AssertProblemAsync(HttpStatusCode.Unauthorized, "Bearer", await stranger.GetAsync("/v1/models"));
        Assert.DoesNotContain(LoneSilo.Token, lone.Silo.Process.Error);
    }

    [Fact]
    public async Task The_api_describes_its_routes_and_its_models()
    {
        var api = await lone.Silo.GetAsync("/openapi/v1.json");
        var models = await lone.Silo.GetAsync("/v1/models");

        Assert.Equal(
            [
                "/healthz",
                "/readyz",
                "/v1/models",
                "/v1/studies",
                "/v1/studies/{id}",
                "/v1/studies/{id}/cancel",
                "/v1/studies/{id}/result",
            ],
            api.GetProperty("paths").EnumerateObject().Select(path => path.Name).Order(StringComparer.Ordinal)
        );
        Assert.Contains("\"shard_size\"", api.GetProperty("components").GetRawText());
        Assert.Contains(
            "dementia-england",
            models.GetProperty("models").EnumerateArray().Select(model => model.GetProperty("name").GetString())
        );
    }

    private static string InlineRun(object file) =>
        JsonSerializer.Serialize(
            new
            {
                analysis = "run",
                model = new { entry = "model.yaml", files = new Dictionary<string, object> { ["model.yaml"] = file } },
            }
        );

    private static async Task<JsonElement> AssertProblemAsync(
        HttpStatusCode status,
        string detail,
        HttpResponseMessage response
    )
    {
        var problem = await response.Content.ReadFromJsonAsync<JsonElement>();
        Assert.Equal(
            (status, "application/problem+json", (int)status),
            (
                response.StatusCode,
                response.Content.Headers.ContentType?.MediaType,
                problem.GetProperty("status").GetInt32()
            )
        );
        Assert.Contains(detail, problem.GetProperty("detail").GetString());
        return problem;
    }

    private async Task<HttpResponseMessage> PostAsync(string body, string? key = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/v1/studies")
        {
            Content = new StringContent(body, Encoding.UTF8, "application/json"),
        };
        request.Headers.ExpectContinue = true;
        if (key is not null)
        {
            request.Headers.Add("Idempotency-Key", key);
        }

        return await Http.SendAsync(request);
    }

    private async Task<HttpResponseMessage> ResultAsync(string place)
    {
        await Eventually.HoldsAsync(async () =>
            (await lone.Silo.GetAsync(place)).GetProperty("status").GetString() != "running"
        );
        return await Http.GetAsync($"{place}/result");
    }
}
