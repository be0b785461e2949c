using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PoseGraph.Cli.Tests;

/// <summary>A web server on this machine whose answers, faulty ones included, a test writes byte by byte.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    /// <param name="answer">Gets the path asked for, and the connection.</param>
    public LoopbackServer(Action<string, Stream> answer)
    {
        listener.Start();
        Url = $"http://{listener.LocalEndpoint}";
        new Thread(() => Serve(answer)) { IsBackground = true }.Start();
    }

    public string Url { get; }

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Sends a status line, one more header and a body. The length is left for the closing to tell.</summary>
    public static void Send(Stream connection, int status, byte[] body, string header = "Server: test")
    {
        string head = $"HTTP/1.1 {status} Status\r\nConnection: close\r\n{header}\r\n\r\n";
        connection.Write([.. Encoding.ASCII.GetBytes(head), .. body]);
    }

    public void Dispose() => listener.Dispose();

    private void Serve(Action<string, Stream> answer)
    {
        try
        {
            while (true)
            {
                using TcpClient client = listener.AcceptTcpClient();
                using var request = new StreamReader(client.GetStream());
                string path = request.ReadLine()?.Split(' ')[1] ?? "";
                while (request.ReadLine() is { Length: > 0 })
                {
                    // The headers do not matter, but closing with them unread would reset the connection.
                }

                Requests.Enqueue(path);
                answer(path, request.BaseStream);
            }
        }
        catch (Exception failure) when (failure is IOException or SocketException or InvalidOperationException)
        {
            // The client hung up, or the test is over.
        }
    }
}
