namespace PdSim.Tables.Tests;

public class KeyCellTests
{
    private const double Open = double.PositiveInfinity;

    [Theory]
    [InlineData("65", 65, 66)]
    [InlineData("65.0", 65, 66)]
    [InlineData("-3", -3, -2)]
    [InlineData("-5--1", -5, 0)]
    [InlineData("65 – 69", 65, 70)]
    [InlineData("Aged 65 to 69 years", 65, 70)]
    [InlineData("18.5..25", 18.5, 25)]
    [InlineData("18,5..25", 18.5, 25)]
    [InlineData("85+", 85, Open)]
    [InlineData("85+ years", 85, Open)]
    [InlineData("90 years and over", 90, Open)]
    [InlineData("≥ 90", 90, Open)]
    [InlineData("Under 5", 0, 5)]
    [InlineData("<5", 0, 5)]
    [InlineData("4 and under", 0, 5)]
    public void A_band_covers_its_last_whole_year(string text, double low, double high)
    {
        Assert.True(KeyBand.TryParse(text, out var band));
        Assert.Equal(new KeyBand(low, high), band);
    }

    [Theory]
    [InlineData("2.5")]
    [InlineData("18.5-25")]
    [InlineData("69-65")]
    [InlineData("5..5")]
    [InlineData("6 5")]
    [InlineData("over 65")]
    [InlineData("5 Sep 2024")]
    [InlineData("")]
    public void A_cell_with_unclear_ends_is_not_a_band(string text) => Assert.False(KeyBand.TryParse(text, out _));

    [Theory]
    [InlineData("F", false)]
    [InlineData("women", false)]
    [InlineData(" Male ", true)]
    [InlineData("1", null)]
    [InlineData("Persons", null)]
    public void A_sex_is_a_word_and_never_a_code(string text, bool? expected) =>
        Assert.Equal(expected, SexLabel.TryParse(text, out var male) ? male : null);
}
