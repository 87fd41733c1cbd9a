namespace PdSim.Analysis.Tests;

/// <summary>A decision whose increments are written down directly, at a threshold of 1000.</summary>
internal static class OneYear
{
    public static ModelBundle Of(string parameters, string cost, string qaly, string more = "") =>
        Sample.Bundle(
            $$$"""
            format: 1
            time: {cycles: horizon, start: first_year}
            thresholds: [1000]
            parameters:
              chosen: 0
              horizon: 1
              first_year: 2020
            {{{parameters}}}
            states: {health: [well, dead]}
            dead: [dead]
            cycle:
              - die: {from: well, to: dead, probability: 0}
            costs: {care: {per_cycle: "chosen * ({{{cost}}})"}}
            qalys: {own: {per_cycle: "chosen * ({{{qaly}}})"}}
            scenarios: {old: {}, new: {chosen: 1}}
            {{{more}}}
            """
        );
}
