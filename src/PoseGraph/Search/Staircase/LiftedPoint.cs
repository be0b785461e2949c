using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Search.Proof;

namespace PoseGraph.Search.Staircase;

/// <summary>Poses in a space of more dimensions than the map, as departures from the estimate of a form.</summary>
internal sealed class LiftedPoint(LiftedForm form, LiftedShape shape)
{
    private readonly double[] frames = new double[form.IsPose.Length * shape.Height * shape.Height];

    public LiftedShape Shape => shape;

    /// <summary>This is δ for each side.</summary>
    public double[][] Departures { get; } = Sides(form, shape);

    /// <summary>This is h + Mδ for each side, which the objective sets.</summary>
    public double[][] Slopes { get; } = Sides(form, shape);

    /// <summary>
    /// Gives a pose's orthogonal matrix by columns. The first are its rotation, and the rest chart its steps.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> FrameOf(int block) =>
        frames.AsSpan(block * shape.Height * shape.Height, shape.Height * shape.Height);

    /// <summary>Makes the rotations valid again, and their frames, after the departures have been changed.</summary>
    public void Normalize()
    {
        foreach (int block in form.PoseColumns)
        {
            Span<double> frame = FrameOf(block);
            shape.Read(Departures, block, identity: 1, frame);
            for (int column = 0; column < shape.Width; column++)
            {
                shape.Orthonormalize(frame, column);
            }
            shape.Complete(frame);
            shape.Write(frame, Departures, block);
        }
    }

    /// <summary>Rotates a pose's whole frame by its step, so that an old factor still fits its coordinates.</summary>
    public void Rotate(int block, ReadOnlySpan<double> before, ReadOnlySpan<double> step, double scale)
    {
        Span<double> after = FrameOf(block);
        int height = shape.Height, next = 0;
        before.CopyTo(after);
        for (int own = 0; own < shape.Width; own++)
        {
            for (int other = own + 1; other < height; other++)
            {
                double angle = scale * step[next++];
                for (int row = 0; row < height; row++)
                {
                    after[own * height + row] += angle * before[other * height + row];
                    after[other * height + row] -= angle * before[own * height + row];
                }
            }
        }
        for (int column = 0; column < height; column++)
        {
            shape.Orthonormalize(after, column);
        }
        shape.Write(after, Departures, block);
    }

    /// <summary>Sets half the gradient by the rotation in a pose's step.</summary>
    public void SetGradient(int block, Span<double> gradient)
    {
        int height = shape.Height, next = 0;
        Span<double> slopes = stackalloc double[height * shape.Width];
        ReadOnlySpan<double> frame = FrameOf(block);
        shape.Read(Slopes, block, identity: 0, slopes);
        for (int own = 0; own < shape.Width; own++)
        {
            for (int other = own + 1; other < height; other++)
            {
                double back = other < shape.Width
                    ? SmallMatrix.Dot(frame.Slice(own * height, height), slopes[(other * height)..])
                    : 0;
                gradient[next++] =
                    SmallMatrix.Dot(frame.Slice(other * height, height), slopes[(own * height)..]) - back;
            }
        }
    }

    /// <summary>Gives a pose's Lagrange multiplier, the symmetric part of Uᵀ(h + Mδ).</summary>
    public Matrix3 MultiplierOf(int block)
    {
        Span<double> slopes = stackalloc double[shape.Height * shape.Width];
        shape.Read(Slopes, block, identity: 0, slopes);
        Matrix3 product = shape.Product(FrameOf(block), slopes);
        return 0.5 * (product + product.Transposed());
    }

    /// <summary>
    /// Sets the rotations of a state by projecting the lifted ones on a subspace of the map's dimension, and rounding.
    /// Where they all lie in one such subspace, every projection gives the same.
    /// </summary>
    /// <param name="random">It draws the subspace. Null takes that of the middle pose.</param>
    /// <param name="origin">This is the estimate of the form.</param>
    /// <param name="state">It takes the result.</param>
    public void Round(Random? random, State origin, State state)
    {
        PoseSpace space = form.Problem.Graph.Space;
        int[] columns = form.Problem.Structure.Columns;
        Span<double> world = stackalloc double[shape.Height * shape.Width], view = stackalloc double[world.Length];
        for (int column = 0; column < shape.Width; column++)
        {
            world[column * shape.Height + column] = 1;
        }
        int middle = origin.Poses.Count == 0 ? -1 : columns[origin.Poses.Count / 2];
        (middle < 0 ? world : FrameOf(middle)[..world.Length]).CopyTo(view);
        for (int entry = 0; random is not null && entry < view.Length; entry++)
        {
            view[entry] = Normal.Sample(random, 0, 1);
        }
        for (int column = 0; column < shape.Width; column++)
        {
            shape.Orthonormalize(view, column);
        }

        // A projection may mirror the map. Most poses tell whether it does.
        int handedness = 0;
        foreach (int block in form.PoseColumns)
        {
            handedness += shape.Seen(view, FrameOf(block)).Determinant < 0 ? -1 : 1;
        }
        Vectors.Scale(view, handedness < 0 ? -1 : 1, view);
        Matrix3 back = space.NearestRotation(shape.Seen(view, world)).Inverse().ToMatrix();
        origin.CopyTo(state);
        for (int pose = 0; pose < origin.Poses.Count; pose++)
        {
            if (columns[pose] >= 0)
            {
                Matrix3 seen = shape.Seen(view, FrameOf(columns[pose]));
                space.SetRotation(state, pose, back * seen * origin.Poses[pose].Rotation.ToMatrix());
            }
        }
    }

    /// <summary>
    /// Copies the departures to a point with as many sides or more, and the frames to one with as many.
    /// </summary>
    public void CopyTo(LiftedPoint target)
    {
        for (int side = 0; side < Departures.Length; side++)
        {
            Departures[side].CopyTo(target.Departures[side], 0);
        }
        frames.CopyTo(target.frames, 0);
    }

    private static double[][] Sides(LiftedForm form, LiftedShape shape) =>
        [.. Enumerable.Range(0, shape.Sides).Select(_ => new double[form.Layout.Size])];
}
