using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.Intrinsics;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>
/// Draws a figure into pixels and wraps them as PNG. Skia's encoder, at any setting, takes longer than all the drawing;
/// .NET's zlib is four times as fast.
/// </summary>
internal static class PngFile
{
    private const int CompressionLevel = 2;
    private const byte BitsPerChannel = 8, TrueColor = 2;

    public static void Write(Stream stream, FigureLayout layout)
    {
        (int width, int height) = layout.Size;
        using var bitmap = new SKBitmap(width, height, SKImageInfo.PlatformColorType, SKAlphaType.Opaque);
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        canvas.Scale(layout.Zoom);
        FigurePainter.Paint(layout, canvas);

        byte[] header = [0, 0, 0, 0, 0, 0, 0, 0, BitsPerChannel, TrueColor, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, width);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), height);
        using MemoryStream rows = Compress(bitmap);
        stream.Write([0x89, .. "PNG\r\n\x1A\n"u8]);
        WriteChunk(stream, "IHDR"u8, header);
        WriteChunk(stream, "IDAT"u8, rows.GetBuffer().AsSpan(0, (int)rows.Length));
        WriteChunk(stream, "IEND"u8, []);
    }

    /// <summary>Each row is a zero, for no filter, and then red, green and blue for each pixel.</summary>
    private static MemoryStream Compress(SKBitmap bitmap)
    {
        Vector128<byte> order = bitmap.ColorType == SKColorType.Bgra8888
            ? Vector128.Create((byte)2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0)
            : Vector128.Create((byte)0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
        int width = bitmap.Width;

        // Four pixels are repacked at a time, so both rows have room to spare.
        byte[] pixels = new byte[4 * width + 16], row = new byte[3 * width + 17];
        var packed = new MemoryStream();
        var options = new ZLibCompressionOptions { CompressionLevel = CompressionLevel };
        using var zlib = new ZLibStream(packed, options, leaveOpen: true);
        for (int line = 0; line < bitmap.Height; line++)
        {
            bitmap.GetPixelSpan().Slice(line * bitmap.RowBytes, 4 * width).CopyTo(pixels);
            for (int pixel = 0; pixel < width; pixel += 4)
            {
                Vector128.ShuffleNative(Vector128.Create(pixels, 4 * pixel), order).CopyTo(row, 1 + 3 * pixel);
            }

            zlib.Write(row, 0, 1 + 3 * width);
        }

        return packed;
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> type, ReadOnlySpan<byte> content)
    {
        byte[] chunk = [0, 0, 0, 0, .. type, .. content, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(chunk, content.Length);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        stream.Write(chunk);
    }
}
