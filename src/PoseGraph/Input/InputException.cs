namespace PoseGraph.Input;

/// <summary>Input that cannot be used. The message reads <c>name:line: what is wrong; what to do</c>.</summary>
public sealed class InputException : Exception
{
    /// <summary>For a fault in a file. Line 0 stands for the whole file.</summary>
    internal InputException(string file, int line, string problem, string remedy)
        : base(Describe(file, line, problem, remedy)) => Fault = (line, problem, remedy);

    /// <summary>For a fault in an option or argument.</summary>
    internal InputException(string problem, string remedy)
        : base($"{problem}; {remedy}")
    {
    }

    internal InputException(string message)
        : base(message)
    {
    }

    /// <summary>The parts of the message, for a fault in a file.</summary>
    internal (int Line, string Problem, string Remedy)? Fault { get; }

    internal static string Describe(string file, int line, string problem, string remedy) =>
        line > 0 ? $"{file}:{line}: {problem}; {remedy}" : $"{file}: {problem}; {remedy}";
}
