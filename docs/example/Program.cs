using Example;
using PoseGraph;
using PoseGraph.Geometry;

// One line checks the analytic Jacobian.
double jacobianError = new WheelOdometry(0, 1, new Pose2(1, 0.2, 0.1))
    .JacobianError(new Pose2(1, 2, 0.3), new Pose2(2, 3, -1), new WheelScale(1.2));
Console.WriteLine($"Jacobian error {jacobianError:G2}");

var drives = new Drives(seed: 1);
(FactorGraph wheels, Trajectory path) = drives.WithWrongWheels(poses: 180);
OptimizeResult calibrated = wheels.Optimize();
double scale = calibrated.Get<WheelScale>(0).Value;
double sigma = Math.Sqrt(calibrated.Covariance(Key.Of<WheelScale>(0))[0, 0]);
double pathError = calibrated.Trajectory.CompareWith(path).Ate.Rmse;
Console.WriteLine($"wheel scale {scale:F4} ± {sigma:F4} (true: {Drives.TrueWheelScale}), path error {pathError:F3} m");

(FactorGraph camera, Sim3[] truth, Sim3[] drifted) = drives.WithOneCamera();
OptimizeResult closed = camera.Optimize();
double before = ErrorOf(drifted);
double after = ErrorOf(truth.Select((_, id) => closed.Get<Sim3>((ulong)id)));
Console.WriteLine($"camera path error {before:F3} m with drifting scale, {after:F3} m optimized");

bool isRecovered = Math.Abs(scale - Drives.TrueWheelScale) < 4 * sigma && pathError < 0.05 && after < 0.1;
return jacobianError < 1e-6 && isRecovered ? 0 : 1;

double ErrorOf(IEnumerable<Sim3> cameras) => Trajectory.FromPoses(cameras.Select(each => each.Pose))
    .CompareWith(Trajectory.FromPoses(truth.Select(each => each.Pose))).Ate.Rmse;
