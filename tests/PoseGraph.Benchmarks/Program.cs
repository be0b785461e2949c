using PoseGraph.Benchmarks;

(string Name, Action<Bench> Run)[] sections =
[
    ("race", Race.Run),
    ("scale", Scale.Run),
    ("corners", Corners.Run),
    ("hard", HardGraphs.Run),
    ("picture", Pictures.Run),
    ("kernels", Kernels.Run),
    ("sweep", Sweeps.Run),
    ("robust", FalseLoops.Run),
    ("stages", RobustStages.Run),
    ("follow", Following.Run),
    ("robust-corners", RobustCorners.Run),
    ("localize", Localizing.Run),
    ("map", Maps.Run),
    ("slam", LongLogs.Run),
];

if (args.Except(sections.Select(section => section.Name)).Any())
{
    Console.Error.WriteLine(
        $"Name any of these sections, or none for all: {string.Join(' ', sections.Select(section => section.Name))}");
    return 2;
}

try
{
    using var bench = new Bench();
    var chosen = sections.Where(section => args.Length == 0 || args.Contains(section.Name));
    foreach ((string name, Action<Bench> run) in chosen)
    {
        Console.WriteLine($"\n## {name}\n");
        run(bench);
    }

    return bench.WrongAnswers == 0 ? 0 : 1;
}
catch (InvalidOperationException failure)
{
    Console.Error.WriteLine(failure.Message);
    return 2;
}
