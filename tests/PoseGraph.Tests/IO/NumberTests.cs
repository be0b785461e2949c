using System.Globalization;
using System.Text;
using PoseGraph.IO.Text;

namespace PoseGraph.Tests.IO;

/// <summary>Our number reader and writer against those of .NET.</summary>
public class NumberTests
{
    [Fact]
    public void WritesTheSameDigitsAsDotNetAndReadsThemBack()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500_000; trial++)
        {
            AssertRoundTrip(200 * random.NextDouble() - 100);
            AssertRoundTrip(Math.ScaleB(1 + random.NextDouble(), random.Next(-140, 240)));
            AssertRoundTrip(random.Next(-9_999_999, 9_999_999) / Math.Pow(10, random.Next(12)));
            AssertRoundTrip(random.NextInt64() >> random.Next(63));
        }
    }

    [Fact]
    public void PowersOfTwoAndTenAndTheirNeighboursReadBack()
    {
        IEnumerable<double> powers = Enumerable.Range(-1073, 2097).Select(power => Math.ScaleB(1, power))
            .Concat(Enumerable.Range(-300, 600).Select(power => Parse($"1e{power}")));
        foreach (double power in powers)
        {
            foreach (double value in (double[])[Math.BitDecrement(power), power, Math.BitIncrement(power)])
            {
                Assert.Equal(value, double.Parse(NumberFormatter.Format(value), CultureInfo.InvariantCulture));
            }
        }
    }

    [Theory]
    [InlineData(-0.0, "0")]
    [InlineData(100, "100")]
    [InlineData(-0.0001, "-0.0001")]
    [InlineData(1.5e-5, "1.5e-05")]
    [InlineData(1e15, "1e+15")]
    [InlineData(5411932.625, "5411932.625")]
    [InlineData(1e-300, "1e-300")]
    public void SpellsNumbersAsCDoes(double value, string expected) =>
        Assert.Equal(expected, NumberFormatter.Format(value));

    [Fact]
    public void ReadsAnyDigitsAsDotNetDoes()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 500_000; trial++)
        {
            string digits = new string('0', random.Next(4)) + random.GetString("0123456789", random.Next(1, 23));
            string text = digits.Insert(random.Next(digits.Length + 1), ".")
                + (trial % 2 == 0 ? "" : $"e{random.Next(-70, 70)}");
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), Parse(text));
        }
    }

    [Theory]
    [InlineData("9007199254740993", 9007199254740992)]
    [InlineData("9007199254740995", 9007199254740996)]
    [InlineData("4503599627370496.5", 4503599627370496)]
    [InlineData("4503599627370497.5", 4503599627370498)]
    [InlineData("0.99999999999999999", 1)]
    [InlineData("+1.5e+002", 150)]
    [InlineData("\u22121,5e\u22121", -0.15)]
    [InlineData("2.5D-1", 0.25)]
    [InlineData("1e-99999999999", 0)]
    public void ReadsTiesAndOtherSpellings(string text, double expected) => Assert.Equal(expected, Parse(text));

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("1e")]
    [InlineData("1e+")]
    [InlineData("1.2.3")]
    [InlineData("1,234.5")]
    [InlineData("1234567:")]
    [InlineData("NaN")]
    [InlineData("1e999")]
    public void RefusesWhatIsNoFiniteNumber(string text) =>
        Assert.False(NumberParser.TryParse(Encoding.UTF8.GetBytes(text), out _));

    [Theory]
    [InlineData("18446744073709551615", ulong.MaxValue)]
    [InlineData("7.000e+00", 7UL)]
    [InlineData("18446744073709551616", null)]
    [InlineData("8.64691E+18", null)]
    [InlineData("-1", null)]
    [InlineData("1.5", null)]
    public void ReadsIdsExactlyOrNotAtAll(string text, ulong? expected) =>
        Assert.Equal(expected, NumberParser.TryParseId(Encoding.UTF8.GetBytes(text), out ulong id) ? id : null);

    private static double Parse(string text) =>
        NumberParser.TryParse(Encoding.UTF8.GetBytes(text), out double value) ? value : double.NaN;

    private static void AssertRoundTrip(double value)
    {
        string ours = NumberFormatter.Format(value);
        Assert.Equal(DigitsOf(value.ToString(CultureInfo.InvariantCulture)), DigitsOf(ours));
        Assert.Equal(value, Parse(ours));

        static string DigitsOf(string text) => text.Split('e', 'E')[0].Replace(".", "").Trim('-', '0');
    }
}
