using System.Runtime.InteropServices;
using PoseGraph.Input;

namespace PoseGraph.Cli.Commands.Fetching;

/// <summary>On Linux, .NET takes both HTTPS and SHA-256 from OpenSSL, and aborts if it cannot load that.</summary>
internal static class OpenSsl
{
    public static void Require()
    {
        string?[] versions = [Environment.GetEnvironmentVariable("DOTNET_OPENSSL_VERSION_OVERRIDE"), "3", "1.1"];
        if (OperatingSystem.IsLinux()
            && !versions.Any(version => version is not null && NativeLibrary.TryLoad($"libssl.so.{version}", out _)))
        {
            throw new InputException(
                "downloading needs OpenSSL, and libssl cannot be loaded",
                "install the package libssl3 or openssl-libs; no other command needs it");
        }
    }
}
