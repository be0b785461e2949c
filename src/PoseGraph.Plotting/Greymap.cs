using System.Buffers.Text;
using SkiaSharp;

namespace PoseGraph.Plotting;

/// <summary>Reads Netpbm's PGM images, binary (<c>P5</c>) or plain (<c>P2</c>), which Skia does not.</summary>
internal static class Greymap
{
    public static bool Recognizes(ReadOnlySpan<byte> bytes) => bytes.StartsWith("P5"u8) || bytes.StartsWith("P2"u8);

    /// <summary>Null if the file is malformed or cut short.</summary>
    public static SKImage? Decode(ReadOnlySpan<byte> bytes)
    {
        bool plain = bytes[1] == '2';
        bytes = bytes[2..];
        (int width, int height, int white) = (Next(ref bytes), Next(ref bytes), Next(ref bytes));
        int size = white > byte.MaxValue && !plain ? 2 : 1;
        if (width <= 0 || height <= 0 || white is <= 0 or > ushort.MaxValue
            || (long)width * height * size >= bytes.Length)
        {
            return null;
        }

        var greys = new byte[width * height];
        for (int pixel = 0; pixel < greys.Length; pixel++)
        {
            // One white-space byte parts the header from binary values, whose high byte comes first.
            int value = plain ? Next(ref bytes)
                : size == 1 ? bytes[1 + pixel]
                : bytes[1 + 2 * pixel] << 8 | bytes[2 + 2 * pixel];
            if (value < 0)
            {
                return null;
            }

            greys[pixel] = (byte)(Math.Min(value, white) * byte.MaxValue / white);
        }

        return SKImage.FromPixelCopy(new SKImageInfo(width, height, SKColorType.Gray8, SKAlphaType.Opaque), greys);
    }

    /// <summary>The next whole number, past white space and comments, or -1.</summary>
    private static int Next(ref ReadOnlySpan<byte> bytes)
    {
        while ((bytes = bytes.TrimStart(" \t\r\n"u8)).StartsWith((byte)'#'))
        {
            bytes = bytes.IndexOfAny("\r\n"u8) is >= 0 and int end ? bytes[end..] : [];
        }

        bool found = Utf8Parser.TryParse(bytes, out int value, out int length);
        bytes = bytes[length..];
        return found ? value : -1;
    }
}
