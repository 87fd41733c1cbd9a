using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using PdSim.Grains.Abstractions.Studies;

namespace PdSim.Silo.Http;

/// <summary>The routes under /v1/studies.</summary>
internal static class StudyEndpoints
{
    private const string Root = "/v1/studies";
    private const int LargestPage = 200;
    private const int LongestKey = 255;

    public static void MapStudies(this IEndpointRouteBuilder app)
    {
        app.MapPost(Root, StartAsync)
            .WithName("startStudy")
            .WithSummary("Checks, stores and starts a study.")
            .Accepts<StudyRequest>("application/json")
            .Refuses(400, 409, 413, 415, 429);
        app.MapGet(Root, ListAsync)
            .WithName("listStudies")
            .WithSummary("A page of studies, newest first. Pass its `next` as `after` for the one that follows.")
            .Refuses(400);
        app.MapGet($"{Root}/{{id}}", (string id, StudyGateway gateway, CancellationToken cancellation) =>
                gateway.StatusAsync(id, cancellation)
            )
            .WithName("getStudy")
            .WithSummary("A study's status and progress.")
            .Refuses(404);
        app.MapGet($"{Root}/{{id}}/result", SendResultAsync)
            .WithName("getResult")
            .WithSummary(
                "result.json, of the type that its `analysis` names. 409 until it is done, and 422 if it failed."
            )
            .Produces<ResultDescription.StudyResult>()
            .Refuses(404, 409, 422);
        app.MapPost($"{Root}/{{id}}/cancel", CancelAsync)
            .WithName("cancelStudy")
            .WithSummary("Stops a study, which keeps what it has finished.")
            .Refuses(404, 409);
        app.MapDelete($"{Root}/{{id}}", DeleteAsync)
            .WithName("deleteStudy")
            .WithSummary("Stops a study, and removes it with its request and result.")
            .Refuses(404);
    }

    private static async Task<Accepted<StudyStatus>> StartAsync(
        HttpRequest http,
        [FromHeader(Name = "Idempotency-Key")] string? key,
        StudyGateway gateway,
        CancellationToken cancellation
    )
    {
        var id =
            key is null ? StudyId.New()
            : key.Length is > 0 and <= LongestKey ? StudyId.ForKey(key)
            : throw new InputException($"an Idempotency-Key has from 1 to {LongestKey} characters");
        await gateway.SubmitAsync(
            id,
            StudyGateway.BytesOf(await RequestBody.ReadAsync(http, cancellation)),
            cancellation
        );
        return TypedResults.Accepted($"{Root}/{id}", await gateway.StatusAsync(id, cancellation));
    }

    private static Task<StudyPage> ListAsync(
        StudyGateway gateway,
        CancellationToken cancellation,
        string? after = null,
        int limit = 50
    ) =>
        limit is < 1 or > LargestPage ? throw new InputException($"limit must be from 1 to {LargestPage}")
        : after is not null && !StudyId.IsEntry(after)
            ? throw new InputException("after must be the `next` of an earlier page")
        : gateway.ListAsync(after, limit, cancellation);

    private static async Task<IResult> SendResultAsync(
        string id,
        HttpContext context,
        StudyGateway gateway,
        CancellationToken cancellation
    )
    {
        var study = await gateway.StatusAsync(id, cancellation);
        if (study.Status == StudyState.Done)
        {
            return Results.Bytes(await gateway.ReadResultAsync(id, cancellation), "application/json");
        }

        if (!study.HasEnded)
        {
            context.Response.Headers.RetryAfter = "1";
        }

        var status =
            study.Status == StudyState.Failed
                ? StatusCodes.Status422UnprocessableEntity
                : StatusCodes.Status409Conflict;
        await Problems.WriteAsync(context, status, study.ToException().Message, study.Problems);
        return Results.Empty;
    }

    private static async Task<StudyStatus> CancelAsync(string id, StudyGateway gateway, CancellationToken cancellation)
    {
        await gateway.CancelAsync(id, cancellation);
        return await gateway.StatusAsync(id, cancellation);
    }

    private static async Task<NoContent> DeleteAsync(string id, StudyGateway gateway, CancellationToken cancellation)
    {
        await gateway.DeleteAsync(id, cancellation);
        return TypedResults.NoContent();
    }

    private static void Refuses(this RouteHandlerBuilder route, params int[] statuses)
    {
        foreach (var status in statuses.Append(401).Append(503))
        {
            route.ProducesProblem(status);
        }
    }
}
