namespace PoseGraph.Input;

/// <summary>Input that cannot be used. The message reads <c>name:line: what is wrong; what to do</c>.</summary>
public sealed class InputException : Exception
{
    internal InputException(Fault fault)
        : base(fault.ToString()) => Fault = fault;

    /// <summary>Refuses a file. Line 0 stands for the whole file.</summary>
    internal InputException(string file, int line, string problem, Remedy remedy)
        : this(new Fault(file, line, problem, remedy))
    {
    }

    /// <summary>Refuses an option or an argument.</summary>
    internal InputException(string problem, Remedy remedy)
        : this(new Fault(null, 0, problem, remedy))
    {
    }

    /// <summary>Repeats a message that has its remedy in it already.</summary>
    internal InputException(string message)
        : this(message, "")
    {
    }

    /// <summary>The file, the line, the problem and the remedy.</summary>
    public Fault Fault { get; }
}
