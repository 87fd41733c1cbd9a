using Microsoft.Extensions.Configuration;
using PdSim.Grains.Abstractions.Connecting;
using PdSim.Silo.Hosting;
using PdSim.Silo.Storage;

namespace PdSim.Silo.Tests;

public sealed class SettingsTests
{
    [Fact]
    public void With_no_settings_everything_listens_on_loopback()
    {
        var settings = Bind("");

        Assert.True(System.Net.IPAddress.IsLoopback(settings.ParseAddress()));
        Assert.True(Assert.Single(settings.ParseUrls()).IsLoopback);
    }

    [Theory]
    [InlineData("Urls=http://0.0.0.0:8080", "needs a bearer token")]
    [InlineData("Urls=http://127.0.0.1:1;http://*:8080", "needs a bearer token")]
    [InlineData("Urls=http://[::]:8080 TrustedNetwork=true", "needs a bearer token")]
    [InlineData("Urls=http://localhost.example:8080", "an IP address")]
    [InlineData("Urls=https://127.0.0.1:8443", "Https:Certificate")]
    [InlineData("Token=short", "at least 16")]
    [InlineData("Address=192.0.2.7", "mutual TLS")]
    [InlineData("Address=0.0.0.0 TrustedNetwork=true", "the one IP address")]
    [InlineData("SiloPort=30000", "must differ")]
    [InlineData("Threads=many", "Threads takes a number")]
    [InlineData("TrustedNetwork=yes", "true or false")]
    [InlineData("Limits:UnfinishedStudies=0", "at least 1")]
    [InlineData("Limits:UnfinishedStudy=5", "did you mean \"Limits:UnfinishedStudies\"?")]
    [InlineData("Kestrel:Endpoints:Open:Url=http://0.0.0.0:80", "has no setting")]
    public void A_wrong_or_unsafe_setting_is_refused(string settings, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Bind(settings)).Message);

    [Fact]
    public void A_token_and_a_trusted_network_open_a_silo_to_other_machines()
    {
        var settings = Bind(
            "address=192.0.2.7 TRUSTEDNETWORK=true Urls=http://*:80 Token=0123456789abcdef "
                + "Limits:Evaluations=7 Logging:LogLevel:Default=Debug"
        );

        Assert.Equal(
            ("192.0.2.7", 7, false),
            (settings.Address, settings.Limits.Evaluations, settings.ParseUrls()[0].IsLoopback)
        );
    }

    [Theory]
    [InlineData("hunter2")]
    [InlineData("AccountName=a;AccountKey=hunter2!")]
    [InlineData("AccountKey=hunter2;AccountKey=hunter2")]
    [InlineData("AccountKey=hunter2;Gateway=nowhere")]
    public void A_bad_connection_string_is_never_quoted(string text)
    {
        var error = Assert.Throws<InputException>(() => AzureStudyStore.Connect(new ClusterConnection(text)));

        Assert.DoesNotContain("hunter2", error.ToString());
    }

    [Fact]
    public void A_cluster_name_may_begin_with_a_digit_only_where_it_names_no_table()
    {
        Assert.Contains(
            "begin with a letter",
            Assert.Throws<InputException>(() => new ClusterConnection("AccountName=a;ClusterName=2026")).Message
        );
        Assert.Equal("2026", new ClusterConnection("Gateway=127.0.0.1:30000;ClusterName=2026").Name);
    }

    private static SiloSettings Bind(string settings) =>
        SiloConfiguration.Bind(
            new ConfigurationBuilder()
                .AddCommandLine(settings.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Build()
        );
}
