using System.Runtime.InteropServices;

namespace PoseGraph.Cli.Shell;

/// <summary>
/// Writes to an open Unix file descriptor. The console's own stream would hide a closed pipe and set up the terminal
/// at its first write, and a <see cref="FileStream"/> would not move the offset that a shell's redirection shares.
/// </summary>
internal sealed class DescriptorStream(int descriptor) : Stream
{
    private const int Interrupted = 4;
    private const int GetFlags = 1;
    private const int CloseOnExec = 1;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>
    /// Whether the program was started with this descriptor open. If not, the runtime may since have taken its number
    /// for a pipe of its own, which is marked to close on exec as no inherited descriptor can be.
    /// </summary>
    public static bool IsInherited(int descriptor) => (SystemControl(descriptor, GetFlags) & CloseOnExec) == 0;

    /// <summary>Gives a stream to a standard descriptor. If that was closed, it fails as a closed one does.</summary>
    public static DescriptorStream Standard(int descriptor) => new(IsInherited(descriptor) ? descriptor : -1);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            nint written = SystemWrite(descriptor, in buffer[0], buffer.Length);
            if (written >= 0)
            {
                buffer = buffer[(int)written..];
            }
            else if (Marshal.GetLastPInvokeError() is var error && (error == Interrupted || error == WouldBlock))
            {
                Thread.Sleep(1);
            }
            else
            {
                throw new IOException(Marshal.GetPInvokeErrorMessage(error));
            }
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
        // Nothing is buffered.
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int SystemControl(int descriptor, int command);

    [DllImport("libc", EntryPoint = "write", SetLastError = true)]
    private static extern nint SystemWrite(int descriptor, in byte bytes, nint count);
}
