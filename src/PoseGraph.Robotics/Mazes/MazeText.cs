using System.Text;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Mazes;

/// <summary>
/// Reads a maze drawn in text, as contests keep them. Lines of posts (<c>o</c> or <c>+</c>) and walls (<c>---</c>)
/// alternate with lines of walls (<c>|</c>) and cells, where <c>S</c> marks the start and <c>G</c> a goal.
/// </summary>
internal sealed class MazeText
{
    private const string Posts = "oO+.";

    private readonly string name;
    private readonly List<(int Number, string Text)> lines;
    private readonly int indent, pitch;
    private readonly CellWalls sides;
    private readonly List<Cell> goals = [];
    private Cell? start;

    private MazeText(string name, List<(int Number, string Text)> all, double cellSize, double thickness)
    {
        this.name = name;
        lines = Drawing(name, all);
        string top = lines[0].Text;
        indent = top.Length - top.TrimStart().Length;
        pitch = top.AsSpan(indent + 1).IndexOfAny(Posts) + 1;
        int columns = (top.Length - indent - 1) / pitch;
        int rows = lines.Count / 2;
        if (pitch < 2 || (top.Length - indent - 1) % pitch != 0)
        {
            throw Fault(0, "the posts of the top line are not evenly spaced", "draw it as o---o---o");
        }

        sides = Math.Max(columns, rows) <= MazeGrid.MostCells
            ? new CellWalls(new MazeGrid(columns, rows, cellSize, thickness))
            : throw Fault(0, $"the maze has {columns} × {rows} cells", $"keep each side to {MazeGrid.MostCells}");
    }

    private MazeGrid Grid => sides.Grid;

    /// <summary>The maze, or null if the text has no line of posts, and so is something else.</summary>
    public static MazeDraft? Read(ReadOnlySpan<byte> text, string name, double cellSize, double thickness)
    {
        var lines = new List<(int Number, string Text)>();
        for (var reader = new LineReader(text, name); reader.TryRead(out ReadOnlySpan<byte> line);)
        {
            lines.Add((reader.Number, Plain(Encoding.UTF8.GetString(line))));
        }

        return lines.Exists(line => IsPostLine(line.Text))
            ? new MazeText(name, lines, cellSize, thickness).Read()
            : null;
    }

    /// <summary>Undoes what editors do to spaces and dashes.</summary>
    private static string Plain(string line)
    {
        var plain = new StringBuilder();
        foreach (char letter in line.TrimEnd())
        {
            _ = letter == '\t' ? plain.Append(' ', 8 - plain.Length % 8)
                : plain.Append(char.IsWhiteSpace(letter) ? ' ' : letter is '−' or '–' or '—' ? '-' : letter);
        }

        return plain.ToString();
    }

    private static bool IsPostLine(string line) => line.TrimStart() is [char first, '-' or ' ', .., char last] drawn
        && Posts.Contains(first) && Posts.Contains(last)
        && 2 * drawn.Count(letter => letter is '-' or ' ') >= drawn.Length - 1;

    /// <summary>
    /// The drawing without titles, notes and blank lines. A blank line between two of posts is a row with no walls.
    /// </summary>
    private static List<(int Number, string Text)> Drawing(string name, List<(int Number, string Text)> all)
    {
        int first = all.FindIndex(line => IsPostLine(line.Text) || line.Text.TrimStart().StartsWith('|'));
        int last = all.FindLastIndex(
            line => line.Text.TrimStart() is ['|', ..] or ['o' or 'O' or '+', '-', ..] || IsPostLine(line.Text));
        var drawing = new List<(int Number, string Text)>();
        foreach ((int number, string text) in
            all[first..(last + 1)].Where(line => line.Text.TrimStart() is not ([] or ['#', ..])))
        {
            if (drawing.Count % 2 == 1 && IsPostLine(text) && number > drawing[^1].Number + 1)
            {
                drawing.Add((number - 1, ""));
            }

            drawing.Add((number, text));
        }

        return !IsPostLine(drawing[0].Text)
            ? throw new InputException(
                name,
                drawing[0].Number,
                "the maze does not start with a whole line of posts",
                "draw its top, as o---o---o")
            : drawing.Count > 1 ? drawing
            : throw new InputException(
                name, drawing[0].Number, "the maze has no cells", "draw rows such as |   |   | below this line");
    }

    private MazeDraft Read()
    {
        var posts = new List<Wall>();
        for (int index = 0; index < lines.Count; index++)
        {
            string text = lines[index].Text;
            if (text.Length > indent + Grid.Columns * pitch + 1
                || text[..Math.Min(indent, text.Length)].Trim().Length > 0)
            {
                throw Fault(index, "this line is wider than the top of the maze", "line it up with the others");
            }

            if (index % 2 == 0)
            {
                posts.AddRange(ReadPosts(index, Grid.Rows - index / 2));
            }
            else
            {
                ReadCells(index, Grid.Rows - 1 - index / 2);
            }
        }

        if (lines.Count % 2 == 0)
        {
            throw Fault(lines.Count - 1, "the maze ends without a line of posts", "draw its bottom, as o---o---o");
        }

        IEnumerable<Wall> lone =
            posts.Where(post => Grid.WallThickness > 0 && IsLone(Grid.CellAt(post.Axis.From + Grid.At(0.5, 0.5))));
        return new MazeDraft(name, sides, [.. sides.Build(), .. lone]) { Start = start, Goals = [.. goals] };

        bool IsLone(Cell above) => new Cell(above.Column - 1, above.Row - 1) is var below
            && !sides[above, Compass.West] && !sides[above, Compass.South]
            && !sides[below, Compass.East] && !sides[below, Compass.North];
    }

    /// <summary>The line along the bottom of a row.</summary>
    private IEnumerable<Wall> ReadPosts(int index, int row)
    {
        for (int column = 0; column <= Grid.Columns; column++)
        {
            char post = Piece(index, column * pitch, 1)[0];
            if (Posts.Contains(post))
            {
                yield return new Wall(new Segment(Grid.At(column, row), Grid.At(column, row)), Grid.WallThickness);
            }
            else if (column == 0 || column == Grid.Columns || post is not (' ' or '-' or '|'))
            {
                throw Unexpected(index, column * pitch, 1, "a post, o or +");
            }

            string wall = Piece(index, column * pitch + 1, pitch - 1);
            if (wall.Trim().Length > 0)
            {
                sides[new Cell(column, row), Compass.South] = wall.All(letter => letter == '-')
                    ? true
                    : throw Unexpected(
                        index, column * pitch + 1, pitch - 1, $"a wall, {new string('-', pitch - 1)}, or spaces");
            }
        }
    }

    private void ReadCells(int index, int row)
    {
        for (int column = 0; column <= Grid.Columns; column++)
        {
            var cell = new Cell(column, row);
            sides[cell, Compass.West] = Piece(index, column * pitch, 1) switch
            {
                "|" => true,
                " " => false,
                _ => throw Unexpected(index, column * pitch, 1, "a wall, |, or a space"),
            };
            switch (Piece(index, column * pitch + 1, pitch - 1).Trim())
            {
                case "S" or "s":
                    start = start is null ? cell : throw Fault(index, "there is a second start", "keep one S");
                    break;
                case "G" or "g":
                    goals.Add(cell);
                    break;
                case not "":
                    throw Unexpected(index, column * pitch + 1, pitch - 1, "S, G or spaces");
            }
        }
    }

    private string Piece(int index, int at, int length) =>
        lines[index].Text.PadRight(indent + at + length).Substring(indent + at, length);

    private InputException Unexpected(int index, int at, int length, string expected) => Fault(
        index,
        $"column {indent + at + 1} holds '{TextFile.Excerpt(Encoding.UTF8.GetBytes(Piece(index, at, length)))}'",
        $"put {expected} there; lines of posts and of cells must alternate and line up");

    private InputException Fault(int index, string problem, string remedy) =>
        new(name, lines[index].Number, problem, remedy);
}
