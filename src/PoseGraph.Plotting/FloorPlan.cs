using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Plotting.Layers;
using PoseGraph.Plotting.Rendering;
using SkiaSharp;

namespace PoseGraph.Plotting;

/// <summary>An image to put under a map. Pixels are counted from its top left corner, rightward and down.</summary>
internal sealed class FloorPlan
{
    public const int MostPixels = 100_000_000;
    private const int MostBytes = 512 << 20;

    private readonly SKImage image;

    private FloorPlan(SKImage image, string name) => (this.image, Name) = (image, name);

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    public int Width => image.Width;

    public int Height => image.Height;

    /// <summary>Reads PNG, JPEG, WebP, GIF, BMP, or the PGM that ROS saves maps in.</summary>
    public static FloorPlan Read(Stream stream, string name)
    {
        Graphics.Load();
        byte[] bytes = ReadAll(stream, name);
        SKImage? encoded = bytes.Length == 0 ? null
            : Greymap.Recognizes(bytes) ? Greymap.Decode(bytes)
            : SKImage.FromEncodedData(bytes);
        if (encoded is not null && (long)encoded.Width * encoded.Height > MostPixels)
        {
            string problem = $"the image has {encoded.Width} × {encoded.Height} pixels";
            throw new InputException(name, 0, problem, $"scale it down to {MostPixels:N0} or fewer");
        }

        return encoded?.ToRasterImage(ensurePixelData: true) is { } decoded && !IsCutShort(bytes)
            ? new FloorPlan(decoded, name)
            : throw new InputException(
                name, 0, "this is not a whole PNG, JPEG, WebP, GIF, BMP or PGM image", "save it as PNG");
    }

    /// <summary>Upright, with its edges at those of <paramref name="extent"/>.</summary>
    public Layer Spanning(Box extent) => new ImageLayer(
        image, new(extent.Left, extent.Top), new(extent.Width / Width, 0), new(0, -extent.Height / Height));

    /// <summary>Where a ROS map's YAML file puts it, with obstacles dark.</summary>
    public Layer PlacedBy(RosMap map)
    {
        Point2 right = Point2.FromPolar(map.Resolution, map.Origin.Theta);
        Point2 topLeft = map.Origin.Position + Height * right.Perpendicular;
        return new ImageLayer(map.IsNegated ? Inverted() : image, topLeft, right, -right.Perpendicular);
    }

    /// <summary>Shifted, turned and scaled so that two different pixels lie at two different places.</summary>
    public Layer Pinned((Point2 Place, Point2 Pixel) first, (Point2 Place, Point2 Pixel) second)
    {
        Point2 apart = Upward(second.Pixel - first.Pixel);
        Point2 right = 1 / apart.LengthSquared * (second.Place - first.Place).UnrotatedBy(apart);
        return new ImageLayer(image, first.Place - Upward(first.Pixel).RotatedBy(right), right, -right.Perpendicular);

        static Point2 Upward(Point2 pixel) => pixel with { Y = -pixel.Y };
    }

    private SKImage Inverted()
    {
        using var surface = SKSurface.Create(new SKImageInfo(Width, Height));
        using var subtracting = new SKPaint { BlendMode = SKBlendMode.Difference };
        surface.Canvas.Clear(SKColors.White);
        surface.Canvas.DrawImage(image, 0, 0, subtracting);
        return surface.Snapshot();
    }

    /// <summary>Skia fills in whatever is missing from an image, unless its decoder is asked directly.</summary>
    private static bool IsCutShort(byte[] bytes)
    {
        using var codec = SKCodec.Create(new MemoryStream(bytes));
        return codec is not null
            && codec.GetPixels(out _) is SKCodecResult.IncompleteInput or SKCodecResult.ErrorInInput;
    }

    private static byte[] ReadAll(Stream stream, string name)
    {
        using var bytes = new MemoryStream();
        var block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            bytes.Write(block, 0, count);
            if (bytes.Length > MostBytes)
            {
                throw new InputException(name, 0, $"the image is over {MostBytes >> 20} MB", "scale it down");
            }
        }

        return bytes.ToArray();
    }
}
