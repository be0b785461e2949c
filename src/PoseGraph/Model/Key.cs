using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph;

/// <summary>Names a variable by its type and its id. Each type has ids of its own.</summary>
public readonly record struct Key
{
    internal Key(VariableKind kind, ulong id)
    {
        Kind = kind;
        Id = id;
    }

    /// <summary>The id among the variables of this type.</summary>
    public ulong Id { get; }

    internal VariableKind Kind { get; }

    /// <summary>Names the variable of type <typeparamref name="TValue"/> that has this id.</summary>
    public static Key Of<TValue>(ulong id)
        where TValue : unmanaged, IVariable<TValue> => new(VariableKind.Of<TValue>(), id);

    /// <summary>Gives words such as <c>pose 7</c>.</summary>
    public override string ToString() => $"{Kind?.Name} {Id}";
}
