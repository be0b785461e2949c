namespace PoseGraph.Workflows.Sweeps;

/// <summary>Lists of weights whose product is a list of settings. An empty list leaves that weight as it is.</summary>
internal sealed record SettingGrid(
    double[] Gammas, string?[] Omegas, string?[] Sigmas, string?[] LoopOmegas, string Name = "")
{
    public bool HasMatrices => Omegas.Length + Sigmas.Length > 0;

    /// <summary>Each setting once. γ runs fastest, then the loops' Ω.</summary>
    public static Setting[] Expand(IEnumerable<SettingGrid> grids)
    {
        List<Setting> settings = [];
        foreach (SettingGrid grid in grids)
        {
            double[] gammas = grid.Gammas is [] ? [1] : grid.Gammas;
            string?[] loops = grid.LoopOmegas is [] ? [null] : grid.LoopOmegas;
            Setting[] matrices =
            [
                .. (grid.HasMatrices ? grid.Omegas : [null]).Select(omega => new Setting(Omega: omega)),
                .. grid.Sigmas.Select(sigma => new Setting(Sigma: sigma)),
            ];
            Ranges.CheckCount(settings.Count + (double)matrices.Length * loops.Length * gammas.Length);
            settings.AddRange(
                from matrix in matrices
                from loop in loops
                from gamma in gammas
                select matrix with { Gamma = gamma, LoopOmega = loop, Name = grid.Name });
        }

        return [.. settings.Distinct()];
    }

    /// <summary>This grid, with the lists that it lacks taken from <paramref name="usual"/>.</summary>
    public SettingGrid Or(SettingGrid usual) => new(
        Gammas is [] ? usual.Gammas : Gammas,
        (HasMatrices ? this : usual).Omegas,
        (HasMatrices ? this : usual).Sigmas,
        LoopOmegas is [] ? usual.LoopOmegas : LoopOmegas,
        Name);
}
