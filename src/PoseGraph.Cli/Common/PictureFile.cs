using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting;

namespace PoseGraph.Cli.Common;

/// <summary>A picture that a job is going to write.</summary>
internal sealed record PictureFile(Job Job, string Path, PictureFormat Format)
{
    /// <summary>Checks the name, and starts loading the drawing library. Standard output gets a PNG.</summary>
    public static PictureFile At(Job job, string path)
    {
        PictureFormat format = (path == "-" ? ".png" : System.IO.Path.GetExtension(path).ToLowerInvariant()) switch
        {
            ".png" => PictureFormat.Png,
            ".svg" => PictureFormat.Svg,
            ".html" or ".htm" => PictureFormat.Html,
            _ => throw new InputException(
                path, 0, "a picture cannot have this ending", "end the name in .png or .svg, or .html for a page"),
        };
        Figure.WarmUp();
        return new PictureFile(job, path, format);
    }

    /// <summary>A picture beside this one: <c>run.errors.png</c> for <c>run.png</c> and <c>errors</c>.</summary>
    public PictureFile Beside(string part) => Path == "-"
        ? throw new InputException("several pictures cannot share standard output", "give --plot a file name")
        : this with { Path = System.IO.Path.ChangeExtension(Path, part + System.IO.Path.GetExtension(Path)) };

    public void Write(Figure figure)
    {
        Job.Progress.Show($"drawing {Path}");
        Job.Outputs.Write(Path, stream => figure.Save(stream, Format));
    }
}
