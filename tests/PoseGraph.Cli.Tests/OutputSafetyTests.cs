using System.Diagnostics;
using System.Runtime.Versioning;

namespace PoseGraph.Cli.Tests;

/// <summary>Whatever stops a run, earlier outputs stay whole and nothing partial is left.</summary>
[SupportedOSPlatform("linux")]
public class OutputSafetyTests : Sandbox
{
    public OutputSafetyTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux's devices, pipes and signals");
        File.WriteAllLines("in.g2o", Enumerable.Range(0, 20_000).Select(id => $"VERTEX_SE2 {id} 0.125 0.25 0.5"));
        File.WriteAllText("out.csv", "earlier");
    }

    [Fact]
    public void AFullDiskUnderOneOutputKeepsTheOthersAsTheyWere()
    {
        AssertRefused("/dev/full: cannot write (No space", "convert", "in.g2o", "out.csv", "--landmarks", "/dev/full");
        AssertUntouched();
    }

    [Fact]
    public void AFolderThatCannotBeMadeIsReported()
    {
        AssertRefused("in.g2o/map.csv: cannot write", "convert", "in.g2o", "out.csv", "--landmarks", "in.g2o/map.csv");
        AssertUntouched();
    }

    [Fact]
    public void AClosedPipeIsReported()
    {
        using Process program = Start("convert in.g2o - --landmarks out.csv");
        program.StandardOutput.Close();
        Assert.Contains("stdout: cannot write (Broken pipe)", program.StandardError.ReadToEnd());
        AssertEnds(program, 2);
    }

    [Theory]
    [InlineData("optimize - <&-", "standard input is closed")]
    [InlineData("convert /dev/stdin out.csv <&-", "standard input is closed")]
    [InlineData("convert in.g2o - --landmarks out.csv <&- >&-", "stdout: cannot write (Bad file descriptor)")]
    public void AClosedStandardStreamIsReported(string arguments, string words)
    {
        Outcome outcome = RunInShell($"posegraph {arguments}");
        Assert.Contains(words, outcome.Error);
        Assert.Equal(2, outcome.Exit);
        AssertUntouched();
    }

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    [InlineData("HUP", 129)]
    public void ASignalDropsUnfinishedFiles(string signal, int exit)
    {
        // With nobody to read its second output, the program waits after it has written the first.
        Shell("mkfifo waiting");
        using Process program = Start("convert in.g2o out.csv --landmarks waiting");
        Assert.True(SpinWait.SpinUntil(() => Files.Length > 3 || program.HasExited, TimeSpan.FromMinutes(1)));
        Shell($"kill -s {signal} {program.Id}");
        program.WaitForExit(TimeSpan.FromMinutes(1));
        File.Delete("waiting");
        AssertEnds(program, exit);
    }

    [Fact]
    public void ReplacingAFileKeepsItsLinkAndPermissions()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode("out.csv", Private);
        File.CreateSymbolicLink("link.csv", "out.csv");
        RunJson("convert", "in.g2o", "link.csv");
        Assert.StartsWith("id,x,y,theta", File.ReadAllText("out.csv"));
        Assert.Equal(Private, File.GetUnixFileMode("out.csv"));
        Assert.Equal(["in.g2o", "link.csv", "out.csv"], Files);
    }

    [Fact]
    public void AnInputIsProtectedBehindALinkedFolder()
    {
        Directory.CreateSymbolicLink("here", ".");
        Outcome outcome = Run("convert", "in.g2o", "out.csv", "--landmarks", "here/in.g2o");
        Directory.Delete("here");
        Assert.Contains("would overwrite an input", outcome.Error);
        AssertUntouched();
    }

    /// <summary>A test run in the background inherits ignored signals, which <c>env</c> restores.</summary>
    private static Process Start(string arguments) => Process.Start(
        new ProcessStartInfo(
            "env", ["--default-signal", "dotnet", typeof(Application).Assembly.Location, .. arguments.Split(' ')])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

    private static void Shell(string command)
    {
        using var shell = Process.Start("sh", ["-c", command]);
        shell.WaitForExit();
    }

    private static void AssertEnds(Process program, int exit)
    {
        bool ended = program.WaitForExit(TimeSpan.FromMinutes(1));
        program.Kill();
        Assert.True(ended);
        Assert.Equal(exit, program.ExitCode);
        AssertUntouched();
    }

    private static void AssertUntouched()
    {
        Assert.Equal(["in.g2o", "out.csv"], Files);
        Assert.Equal("earlier", File.ReadAllText("out.csv"));
    }
}
