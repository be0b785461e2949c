namespace PoseGraph.Geometry;

/// <summary>The rotation R that maximises trace(RᵀM): the nearest to M in the Frobenius norm.</summary>
internal static class NearestRotation
{
    /// <summary>Among the turns about z.</summary>
    public static Rotation3 InPlane(in Matrix3 matrix) =>
        Rotation3.Exp(new Point3(0, 0, Math.Atan2(matrix.Y.X - matrix.X.Y, matrix.X.X + matrix.Y.Y)));

    /// <summary>
    /// Adding its cofactors to a matrix of norm √3 keeps its nearest rotation and evens out its singular values, with
    /// quadratic convergence. That is far quicker than an SVD, and also right for a singular or mirrored matrix.
    /// </summary>
    public static Rotation3 InSpace(Matrix3 matrix)
    {
        for (int round = 0; round < 100 && matrix.NormSquared is > 0 and var square; round++)
        {
            matrix = Math.Sqrt(3 / square) * matrix;
            Matrix3 cofactors = matrix.Cofactors();
            bool isRotation = (matrix - cofactors).NormSquared < 1e-16;
            matrix = 0.5 * (matrix + cofactors);
            if (isRotation)
            {
                break;
            }
        }

        return Rotation3.FromMatrix(matrix is { NormSquared: > 0 } ? matrix : Matrix3.Identity);
    }
}
