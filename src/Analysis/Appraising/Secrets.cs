using PdSim.Analysis.Framing;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Analysis.Appraising;

/// <summary>
/// Finds what depends on a confidential input. It looks at the names that expressions read, in every scenario and
/// case, and never at a value, so its answers say nothing about one.
/// </summary>
internal sealed class Secrets
{
    private readonly Model model;
    private readonly List<ResolvedScenario> views;
    private readonly HashSet<string> names;
    private readonly HashSet<string> tables;

    /// <summary>What depends on a secret without an expression that says so.</summary>
    private readonly HashSet<string> dependents = [];

    /// <exception cref="InputException">A secret shapes the whole report.</exception>
    public Secrets(AnalysisContext context, IEnumerable<Model> cases)
    {
        model = context.Model;
        views =
        [
            .. from variant in cases.Prepend(model)
            from scenario in variant.Scenarios.Values.Append(null)
            select new ResolvedScenario(variant, scenario, [], new Diagnostics()),
        ];
        names = [.. model.Appraisal.ConfidentialNames];
        tables = [.. model.Appraisal.ConfidentialTables];
        AddWhatWouldReveal();
        AddDependents();
        RefuseSecretSettings();

        var intakes = model.Population.Intakes.ToList();
        HidesPopulation = Reads(intakes.SelectMany(intake => new[] { intake.People, intake.Total }));
        HidesEntry =
            HidesPopulation
            || Reads(model.Traits.Select(trait => trait.Prevalence))
            || Reads(intakes.SelectMany(intake => intake.Start).Select(start => start.Share));
        HidesCourse =
            HidesEntry
            || Reads(model.Moves.SelectMany(move => move.Conditions.Append(move.After)))
            || Reads(model.Moves.SelectMany(move => move.Shares).Select(share => share.Share));
        Measures = HiddenMeasures(context);
        Parameters = [.. model.Parameters.Where(IsHidden).Select(parameter => parameter.Name)];
    }

    /// <summary>Whether the number of people depends on a secret.</summary>
    public bool HidesPopulation { get; }

    /// <summary>Whether that does, or what they are like on entry.</summary>
    public bool HidesEntry { get; }

    /// <summary>Whether that does, or what happens to them. Then every measure does.</summary>
    public bool HidesCourse { get; }

    public bool HidesAnAttribute => model.Attributes.Any(attribute => dependents.Contains(attribute.Name));

    public HashSet<string> Measures { get; }

    /// <summary>The parameters whose value or range may not be shown.</summary>
    public List<string> Parameters { get; }

    /// <summary>Whether whatever is written for this name is itself a secret.</summary>
    public bool IsConfidential(string name) => names.Contains(name);

    public bool IsConfidentialTable(string name) => tables.Contains(name);

    public bool Reads(string name) => Reads([new Name(model.Location, name)]);

    public bool Reads(IEnumerable<Expression?> expressions)
    {
        var leaves = Definition.LeavesOf(expressions.OfType<Expression>());
        return views.Exists(view => view.Needs(leaves).Any(need => IsSecret(need) || dependents.Contains(need.Name)));
    }

    /// <summary>Whether the strata that have anyone in them, or who is in which, may depend on a secret.</summary>
    public bool HidesStrata(IReadOnlyList<string> by) =>
        by.Select(text => text.Split('=')[0].Trim())
            .Any(name => HidesEntry || (name == "age" ? HidesCourse : Reads(name)));

    /// <summary>The names that are read together with a secret, which so has a say in their valid values.</summary>
    public HashSet<string> Companions()
    {
        var leaves = Definition.LeavesOf(Expressions().Where(expression => HidesCourse || Reads([expression])));
        return [.. views.SelectMany(view => view.Needs(leaves)).Select(need => need.Name)];
    }

    /// <summary>Whether a fault lies on a line of the model where nothing reads a secret.</summary>
    public bool IsPublic(Problem fault)
    {
        bool IsThere(SourceLocation location) => location.File == fault.File && location.Line == fault.Line;
        List<Expression> there =
        [
            .. Expressions().Where(expression => IsThere(expression.Location)),
            .. model.Moves.Where(move => IsThere(move.Location)).Select(move => move.From),
            .. model
                .Definitions.Values.Where(one => IsThere(one.Location))
                .Select(one => new Name(one.Location, one.Name)),
        ];
        return !HidesCourse && there.Count > 0 && !Reads(there);
    }

    private IEnumerable<Expression> Expressions() =>
        ExpressionUses.In(model).SelectMany(use => use.Expressions).OfType<Expression>();

    private static bool IsSwitch(Expression? expression) => expression is Literal { Value: 0 or 1 };

    private bool IsSecret(Definition definition) =>
        names.Contains(definition.Name) || (definition.Column is { } column && tables.Contains(column.Table.Name));

    private bool IsHidden(Definition parameter) =>
        Reads(parameter.Name) || Reads([parameter.Expression, parameter.Range?.Low, parameter.Range?.High]);

    /// <summary>
    /// A secret that is only another name, or is made of names alone, is there for anyone who can read those. And a
    /// matrix of covariances cannot be shown in part.
    /// </summary>
    private void AddWhatWouldReveal()
    {
        var covariances = ((model.Appraisal.Written["covariances"] as YamlMap)?.Entries ?? [])
            .Select(entry => (entry.Value as YamlMap)?["names"] as YamlList)
            .Select(members => members?.Items.OfType<YamlText>().Select(member => member.Text).ToList() ?? [])
            .ToList();
        for (var known = -1; known != names.Count + tables.Count; )
        {
            known = names.Count + tables.Count;
            covariances.Where(members => members.Exists(names.Contains)).ToList().ForEach(names.UnionWith);
            foreach (var view in views)
            {
                foreach (var secret in model.Definitions.Keys.Select(name => view.Find(name, null)!).Where(IsSecret))
                {
                    for (var written = secret; written is not null; written = written.Replaced)
                    {
                        AddSources(view, written);
                    }
                }
            }
        }
    }

    private void AddSources(ResolvedScenario view, Definition secret)
    {
        var written = secret.Column?.ExpressionCells.Values.Cast<Expression?>() ?? [secret.Expression];
        foreach (var parts in written.OfType<Expression>().Select(expression => expression.Parts().ToList()))
        {
            var sources = parts
                .OfType<Name>()
                .Select(name => view.Find(name.Word, secret))
                .OfType<Definition>()
                .Where(source =>
                    source.Kind is DefinitionKind.Parameter or DefinitionKind.Formula or DefinitionKind.Column
                )
                .ToList();
            if (parts.OfType<Literal>().All(IsSwitch) && !sources.Exists(IsSecret))
            {
                names.UnionWith(
                    sources
                        .Where(source => source.Column is null && !IsSwitch(source.Expression))
                        .Select(source => source.Name)
                );
                tables.UnionWith(sources.Select(source => source.Column?.Table.Name).OfType<string>());
            }
        }
    }

    private void AddDependents()
    {
        foreach (var group in views[0].DirichletGroups.Where(group => group.Any(IsSecret)))
        {
            dependents.UnionWith(group.Select(member => member.Name));
        }

        for (var known = -1; known != dependents.Count; )
        {
            known = dependents.Count;
            foreach (var (index, attribute) in model.Attributes.Index())
            {
                var set = model.Moves.SelectMany(move => move.Set).Where(set => set.Attribute == index);
                if (Reads([attribute.Start, attribute.EachCycle, .. set.Select(one => one.Value)]))
                {
                    dependents.Add(attribute.Name);
                }
            }
        }
    }

    private void RefuseSecretSettings()
    {
        var ages = model.Population.Intakes.SelectMany(intake => new[] { intake.FirstAge, intake.LastAge });
        foreach (var setting in model.Time.Expressions.Concat(model.Thresholds).Concat(ages).OfType<Expression>())
        {
            if (Reads([setting]))
            {
                throw setting.Location.Error(
                    $"this report cannot be redacted, since \"{setting.Text}\" reads a confidential input",
                    "The time, discount rates, thresholds and ages head every table, so they must be public."
                );
            }
        }
    }

    private HashSet<string> HiddenMeasures(AnalysisContext context)
    {
        if (HidesCourse)
        {
            return
            [
                .. context.Measures.All.Concat(context.Measures.ComparisonOutcomes).Select(measure => measure.Name),
            ];
        }

        HashSet<string> hidden =
        [
            .. model
                .Categories.Where(category =>
                    Reads([.. category.StateExpressions, .. category.PerMove.Values, category.Overall])
                )
                .Select(category => category.Measure),
            .. model
                .Groups.Where(group => Reads(group.Name))
                .SelectMany(group => new[] { group.Name, $"years.{group.Name}" }),
            .. model.Attributes.Where(one => dependents.Contains(one.Name)).Select(one => $"mean.{one.Name}"),
        ];
        foreach (var category in model.Perspectives[context.Perspective].Select(index => model.Categories[index]))
        {
            if (hidden.Contains(category.Measure))
            {
                hidden.Add(category.IsCost ? Columns.Cost : Columns.Qaly);
            }
        }

        // An outcome is listed after those that it uses.
        foreach (var outcome in model.Outcomes)
        {
            if (outcome.Expression.Parts().OfType<Name>().Any(name => hidden.Contains(name.Word)))
            {
                hidden.Add(outcome.Name);
            }
        }

        return hidden;
    }
}
