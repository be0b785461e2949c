using System.Security.Cryptography;

namespace PoseGraph.Cli.Shell;

/// <summary>A file that others have published, pinned to one commit and one checksum.</summary>
/// <param name="Name">What it is saved as.</param>
/// <param name="Bytes">Its exact size.</param>
/// <param name="Sha256">In lower-case hexadecimal.</param>
/// <param name="Repository">On GitHub, as <c>owner/name</c>.</param>
/// <param name="Commit">The full hash.</param>
/// <param name="PathInRepository">With forward slashes.</param>
/// <param name="Kind">A word for the list, such as <c>2D</c>.</param>
/// <param name="Credit">Who made it.</param>
internal sealed record PublicFile(
    string Name,
    int Bytes,
    string Sha256,
    string Repository,
    string Commit,
    string PathInRepository,
    string Kind,
    string Credit)
{
    public string Stem => Path.GetFileNameWithoutExtension(Name);

    /// <summary>Where it is, below the address of a server of raw repository files.</summary>
    public string Location => $"{Repository}/{Commit}/{PathInRepository}";

    public bool HasContent(ReadOnlySpan<byte> content) =>
        content.Length == Bytes && Convert.ToHexStringLower(SHA256.HashData(content)) == Sha256;
}
