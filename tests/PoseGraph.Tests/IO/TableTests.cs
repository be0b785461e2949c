using System.Text;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Tests.IO;

public class TableTests
{
    [Theory]
    [InlineData("time,x,y\n1,2.5,-3\n4,5,6\n")]
    [InlineData("1,2.5,-3\n4,5,6")]
    [InlineData("1 2.5 -3 # first\r\n\r\n4   5\t6\r\n")]
    [InlineData("1 2,5 \u22123\n4\u00A05 6")]
    [InlineData("1, 2.5, -3\n4, 5, 6")]
    [InlineData("sep=;\nRun 3;;\n;;\ntime;x;y\n1;2,5;-3;\n4;5;6;\n;;\n")]
    [InlineData("\"Time\",\"X\",\"Y\"\n\"1\",\"2,5\",\"-3\"\n\"4\",\"5\",\"6\"")]
    [InlineData("y\tremark\tx\ttime\n-3\ta b\t2.5\t1\n6\t\t5\t4")]
    [InlineData("# A log\n# Time [s]    x [m]    y [m]\n1 \t 2.5 \t\t -3\n4 \t 5 \t\t 6")]
    [InlineData("%y,x,time\n-3,2.5,1\n6,5,4")]
    [InlineData("Group,,\ny,x,time\nm,m,s\n-3,2.5,1\ny,x,time\n6,5,4")]
    [InlineData("Run 3 of the robot\n```\ny x time\n-3 2.5 1\n6 5 4\n```")]
    [InlineData("1|2.5|-3\n4|5|6")]
    public void ReadsEveryUsualSpelling(string text)
    {
        Table table = Read(text).RequireEvenRows();
        int[] columns = table.Locate("time|t", "x", "y");
        Assert.Equal([1, 2.5, -3, 4, 5, 6], table.Rows.SelectMany(row => columns.Select(row.Number)));
    }

    [Theory]
    [InlineData("time,x,y\n1,abc,3\n4,5,6\n7,8,9", "t.csv:2: column 2 (x) holds 'abc'")]
    [InlineData("time,x,y\n1,2,3\n#N/A,5,6\n7,8,9", "t.csv:3: column 1 (time) holds '#N/A'")]
    [InlineData("1,NaN,3\n4,5,6\n7,8,9", "t.csv:1: column 2 holds 'NaN'")]
    [InlineData("1,2,3\n\n4,,6\n7,8,9", "t.csv:3: column 2 has no value")]
    [InlineData("1 2 3\n4 5 6\n7 8", "t.csv:3: this row has 2 cells")]
    [InlineData("1,2,3\n4,5,6\n7,8,5,9", "t.csv:3: this row has 4 cells")]
    [InlineData("time,x,y\n1,2,3\nTotal,2,3", "t.csv:3: column 1 (time) holds 'Total'")]
    [InlineData("time,y,z,w\n1,2,3,4", "t.csv:1: there is no column named 'x'")]
    [InlineData("1,2\n3,4", "t.csv:1: rows have only 2 columns")]
    [InlineData("1,0.5,3\n4,\"1,200\",6", "t.csv:2: '1,200' in column 2 seems to have a thousands separator")]
    [InlineData("1;0,5;3\n4;5;-1.200", "t.csv:2: '-1.200' in column 3 seems to have a thousands separator")]
    [InlineData("time,x,y\n", "no rows")]
    [InlineData("", "no rows")]
    public void RefusesBadRowsByLine(string text, string message)
    {
        InputException refusal = Assert.Throws<InputException>(() =>
        {
            Table table = Read(text).RequireEvenRows();
            return table.Locate("time", "x", "y").Select(table.NumbersIn).ToArray();
        });
        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void KeepsLongIdsAndText()
    {
        TableRow row = Read("id,omega,n\n18446744073709551615,\"1,1,\"\"100\"\"\",7.0").Rows[0];
        Assert.Equal((ulong.MaxValue, "1,1,\"100\"", 7UL, 2), (row.Id(0), row.Text(1), row.Id(2), row.Line));
    }

    [Fact]
    public void FindsColumnsAndUnits()
    {
        Table table = Read("Time (ms),Forward Velocity [mm/s],ranges[0]\n1,2,3");
        Assert.Equal((1, 2, 2), (table.Column("forward_velocity"), table.Column("3"), table.Column("ranges0")));
        Assert.Equal(("ms", "mm/s", null), (table.UnitOf(0), table.UnitOf(1), table.UnitOf(2)));
        Assert.Throws<InputException>(() => table.Column("4"));
        Assert.Throws<InputException>(() => table.Column("speed"));
    }

    [Fact]
    public void TaggedRecordsAreRows()
    {
        Table table = Read("L C 1.0\t2.0\t5\nL C 3.0\t4.0\t5\n");
        Assert.Null(table.Header);
        Assert.Equal([2, 4], table.NumbersIn(3));
    }

    private static Table Read(string text) => Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "t.csv");
}
