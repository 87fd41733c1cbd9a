using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.WebUtilities;
using PdSim.Grains.Abstractions;

namespace PdSim.Silo.Http;

/// <summary>Turns every refusal into RFC 9457 problem details.</summary>
internal static class Problems
{
    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && StatusOf(error) is { } status)
        {
            if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
            {
                context.Response.Headers.RetryAfter = $"{RefusalException.RetryAfter.TotalSeconds}";
            }

            var detail = error is OperationCanceledException ? "this silo is stopping" : error.Message;
            await WriteAsync(
                context,
                status,
                detail,
                (error as InputException)?.Problems ?? (error as RefusalException)?.Problems
            );
        }
    }

    /// <summary>Gives a body to a refusal that the framework made.</summary>
    public static Task WriteForStatusAsync(HttpContext context) =>
        WriteAsync(
            context,
            context.Response.StatusCode,
            context.Response.StatusCode switch
            {
                StatusCodes.Status415UnsupportedMediaType => "send the request as application/json",
                StatusCodes.Status503ServiceUnavailable => "this silo is not an active member of its cluster",
                _ => "/openapi/v1.json describes the routes and their parameters",
            }
        );

    public static Task WriteAsync(
        HttpContext context,
        int status,
        string? detail,
        IReadOnlyList<Problem>? faults = null
    )
    {
        var problem = new ProblemDetails
        {
            Type = "about:blank",
            Title = ReasonPhrases.GetReasonPhrase(status),
            Status = status,
            Detail = detail,
        };
        if (faults is { Count: > 0 })
        {
            problem.Extensions["problems"] = faults;
        }

        context.Response.StatusCode = status;
        return context.Response.WriteAsJsonAsync(
            problem,
            options: null,
            "application/problem+json",
            CancellationToken.None
        );
    }

    private static int? StatusOf(Exception error) =>
        error switch
        {
            BadHttpRequestException http => http.StatusCode,
            InputException or RefusalException { Kind: Refusal.BadInput } => StatusCodes.Status400BadRequest,
            RefusalException { Kind: Refusal.NotFound } => StatusCodes.Status404NotFound,
            RefusalException { Kind: Refusal.Conflict } => StatusCodes.Status409Conflict,
            RefusalException { Kind: Refusal.QueueFull } => StatusCodes.Status429TooManyRequests,
            RefusalException { Kind: Refusal.Fault } => StatusCodes.Status500InternalServerError,
            StudyException or OperationCanceledException => StatusCodes.Status503ServiceUnavailable,
            _ => null,
        };
}
