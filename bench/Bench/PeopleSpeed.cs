namespace PdSim.Bench;

/// <summary>
/// Times the People engine against the same models written by hand in C++, each beside its baseline in every round.
/// </summary>
internal static class PeopleSpeed
{
    private const int SurveyRows = 1_000_000;

    public static void Run(BenchRig rig)
    {
        var pressure = $"run {Example("blood-pressure")} --scenario usual";
        var illness = $"run {Example("illness-death")} --scenario usual";
        var hip = $"psa {Example("hip-replacement-events")} --people 1000";
        var cycles = Rounds.Of(
            () => rig.TimeBaseline("blood-pressure"),
            [
                rig.Slope(count => $"{pressure} --replicates {count}", 2, 10, 1),
                rig.Slope(count => $"{pressure} --replicates {count}", 2, 18, 2),
            ]
        );
        cycles.Print("One more replicate of blood-pressure, against its C++", ["One core", "Two cores"], "", _ => "");
        Console.WriteLine($"\nTwo threads give {cycles.Each((seconds, _) => seconds[0] / seconds[1])} times one.\n");

        // The baseline lives a million lives, and a draw a thousand in each scenario.
        var draw = rig.Slope(count => $"{hip} --iterations {count}", 500, 3500, 1);
        Rounds
            .Of(
                () => rig.TimeBaseline("illness-death"),
                [rig.Slope(count => $"{illness} --replicates {count}", 2, 32, 1), () => 1000 * draw()]
            )
            .Print(
                "One core, against illness-death's C++",
                ["One more replicate of illness-death", "1,000 more draws of hip-replacement-events on 1,000 people"],
                "",
                _ => ""
            );

        (string Name, string Command, int Cores)[] wholes =
        [
            ("50 million people of blood-pressure", $"{pressure} --people 50000000", 2),
            ("A survey of a million rows, with 1,000 people", $"run {WriteSurvey(rig)} --people 1000", 2),
            ("1,000 draws of oncology", $"psa {Example("oncology")} --iterations 1000", 1),
        ];
        Console.WriteLine("\n| Whole command, one run | Cores | Seconds | Peak MB |\n|---|---|---|---|");
        foreach (var (name, command, cores) in wholes)
        {
            var timed = rig.Time(command, cores);
            Console.WriteLine($"| {name} | {cores} | {timed.Seconds:0.0} | {timed.PeakMegabytes:0} |");
        }
    }

    private static string Example(string name) => Repository.PathOf($"examples/{name}.yaml");

    private static string WriteSurvey(BenchRig rig)
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, SurveyRows)
            .Select(row =>
                $"{row},{random.Next(400, 800) / 10.0},{random.Next(1, 3)},{0.5 + random.NextDouble():0.0000},"
                + $"{random.Next(100, 180)},{18 + (20 * random.NextDouble()):0.00},{random.Next(2)}"
            );
        File.WriteAllLines(rig.PathOf("survey.csv"), rows.Prepend("serial,age,sex,wt,sbp,bmi,smoker"));
        File.Copy(Example("blood-pressure"), rig.PathOf("parent.yaml"), overwrite: true);
        File.WriteAllText(
            rig.PathOf("survey.yaml"),
            """
            extends: parent.yaml
            population:
              baseline: {ages: null, sample: {file: survey.csv, weight: wt, recode: {sex: {1: male, 2: female}}}}
            """
        );
        return rig.PathOf("survey.yaml");
    }
}
