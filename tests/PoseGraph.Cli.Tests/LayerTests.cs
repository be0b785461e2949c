using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;

namespace PoseGraph.Cli.Tests;

/// <summary>Holds the layers of the library, by what the compiled code really refers to.</summary>
public partial class LayerTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance
        | BindingFlags.Static | BindingFlags.DeclaredOnly;

    /// <summary>Each may use those before it.  The last is the root.</summary>
    private static readonly string[] Layers =
        ["Input", "Geometry", "Linear", "Model", "Solving", "Search", "Analysis", "Robust", "Online", "IO", "Workflows", ""];

    private static readonly Assembly Library = typeof(FactorGraph).Assembly;

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    [Fact]
    public void NoLayerUsesOneAfterIt()
    {
        Dictionary<string, string> folders = [];
        foreach (string file in LibrarySources())
        {
            string[] path =
                Path.GetRelativePath(Repository.File("src/PoseGraph"), file).Split(Path.DirectorySeparatorChar);
            foreach (Match declared in Declaration().Matches(File.ReadAllText(file)))
            {
                folders[declared.Groups[1].Value] = path.Length > 1 ? path[0] : "";
            }
        }

        (string User, string Used)[] uses =
        [
            .. Library.GetTypes().SelectMany(type => UsedBy(type).Select(used => (NameOf(type), NameOf(used))))
                .Where(use => folders.ContainsKey(use.Item1) && folders.ContainsKey(use.Item2)).Distinct(),
        ];
        Assert.Contains(("Descent", "SparseCholesky"), uses);
        Assert.All(folders.Values, folder => Assert.InRange(LevelOf(folder), 0, Layers.Length));
        Assert.Equal("", string.Join(", ", uses.Where(use => LevelOf(folders[use.Used]) > LevelOf(folders[use.User]))));
    }

    [Fact]
    public void OptimizeGetsItsGraphAndItsResultFromThePublicApi()
    {
        MethodBase[] called =
        [
            .. typeof(Application).Assembly.GetTypes()
                .Where(type => type.Namespace == "PoseGraph.Cli.Commands.Optimizing" || IsGraphInput(type))
                .SelectMany(MembersUsedBy).OfType<MethodBase>().Where(method => method.Module.Assembly == Library),
        ];

        Assert.Contains(
            called, method => method is { Name: "Load", IsPublic: true, DeclaringType.Name: "FactorGraph" });
        Assert.Contains(called, method => method is { Name: "Optimize", IsPublic: true });
        Assert.DoesNotContain(
            called,
            method => method.DeclaringType!.Name is "GraphReader" or "Optimizer" or "ProblemStructure"
                || method is { Name: "Of", DeclaringType.Name: "WeightedSolve" or "Marginals" or "LoopSelection" });

        // A lambda is compiled into a nested type.
        static bool IsGraphInput(Type type) => (type.DeclaringType ?? type).Name == "GraphInput";
    }

    [Fact]
    public void NoMessageOfTheLibraryNamesAFlag() =>
        Assert.Equal(
            "", string.Join(", ", LibrarySources().SelectMany(file => Flag().Matches(File.ReadAllText(file)))));

    private static IEnumerable<string> LibrarySources() =>
        Directory.GetFiles(Repository.File("src/PoseGraph"), "*.cs", SearchOption.AllDirectories)
            .Where(file => !file.Split(Path.DirectorySeparatorChar).Contains("obj"));

    private static int LevelOf(string folder) => Array.IndexOf(Layers, folder);

    private static string NameOf(Type type) =>
        type.DeclaringType is { } outer ? NameOf(outer) : type.Name.Split('`')[0];

    private static IEnumerable<Type> UsedBy(Type type) =>
        type.GetMembers(Declared).Concat(MembersUsedBy(type)).Concat(type.GetInterfaces()).Append(type.BaseType)
            .SelectMany(member => member switch
            {
                Type used => [used],
                FieldInfo field => [field.DeclaringType!, field.FieldType],
                MethodBase method => (Type[])
                [
                    method.DeclaringType!,
                    (method as MethodInfo)?.ReturnType ?? type,
                    .. method.GetParameters().Select(parameter => parameter.ParameterType),
                    .. method.IsGenericMethod ? method.GetGenericArguments() : [],
                ],
                _ => [],
            })
            .SelectMany(Parts).Where(used => used.Assembly == Library && !used.IsGenericParameter);

    private static IEnumerable<Type> Parts(Type type) =>
        type.HasElementType ? Parts(type.GetElementType()!) : type.GenericTypeArguments.SelectMany(Parts).Append(type);

    /// <summary>Walks the instructions of each method, and resolves the members that they name.</summary>
    private static IEnumerable<MemberInfo> MembersUsedBy(Type type)
    {
        foreach (MethodBase method in type.GetMembers(Declared).OfType<MethodBase>())
        {
            byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
            for (int at = 0; at < code.Length;)
            {
                OpCode next = Codes[code[at] == 0xFE ? (short)(0xFE00 | code[at + 1]) : code[at]];
                at += next.Size;
                if (next.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType
                    or OperandType.InlineTok)
                {
                    yield return type.Module.ResolveMember(
                        BitConverter.ToInt32(code, at),
                        type.GetGenericArguments(),
                        method.IsGenericMethod ? method.GetGenericArguments() : null)!;
                }
                at += next.OperandType switch
                {
                    OperandType.InlineNone => 0,
                    OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                    OperandType.InlineVar => 2,
                    OperandType.InlineI8 or OperandType.InlineR => 8,
                    OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                    _ => 4,
                };
            }
        }
    }

    [GeneratedRegex(@"^(?:public|internal) (?:\w+ )*?(?:class|struct|interface|enum|record(?! struct)) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex("\"[^\"\n]*(?<![\\w\\]])--[a-z][^\"\n]*\"")]
    private static partial Regex Flag();
}
