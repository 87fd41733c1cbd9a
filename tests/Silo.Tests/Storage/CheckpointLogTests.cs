using PdSim.Silo.Storage;

namespace PdSim.Silo.Tests.Storage;

public sealed class CheckpointLogTests : IDisposable
{
    private static readonly byte[][] Checkpoints =
    [
        [1, 2, 3],
        [],
        [.. Enumerable.Range(0, 21).Select(value => (byte)value)],
    ];

    private readonly Workspace workspace = new();

    private string Log => workspace.PathOf("pieces");

    [Fact]
    public async Task A_log_cut_at_any_byte_opens_with_its_whole_pieces_and_takes_more()
    {
        var (bytes, ends) = await WriteAsync();
        for (var length = 0; length <= bytes.Length; length++)
        {
            await File.WriteAllBytesAsync(Log, bytes[..length]);
            using (var log = new CheckpointLog(Log))
            {
                await log.WriteAsync("later", [9], CancellationToken.None);
            }

            Assert.Equal(
                [.. Checkpoints.Select((checkpoint, index) => ends[index] <= length ? checkpoint : null), [9]],
                await ReadAsync()
            );
        }
    }

    [Fact]
    public async Task A_change_to_any_byte_loses_pieces_and_never_alters_one()
    {
        var (bytes, ends) = await WriteAsync();
        for (var position = 0; position < bytes.Length; position++)
        {
            byte[] damaged = [.. bytes];
            damaged[position] ^= 0x10;
            await File.WriteAllBytesAsync(Log, damaged);

            Assert.Equal(
                [.. Checkpoints.Select((checkpoint, index) => ends[index] <= position ? checkpoint : null), null],
                await ReadAsync()
            );
        }
    }

    public void Dispose() => workspace.Dispose();

    private async Task<(byte[] Bytes, List<long> Ends)> WriteAsync()
    {
        var ends = new List<long>();
        foreach (var (index, checkpoint) in Checkpoints.Index())
        {
            using (var log = new CheckpointLog(Log))
            {
                await log.WriteAsync($"{index}", checkpoint, CancellationToken.None);
            }

            ends.Add(new FileInfo(Log).Length);
        }

        return (await File.ReadAllBytesAsync(Log), ends);
    }

    private async Task<byte[]?[]> ReadAsync()
    {
        using var log = new CheckpointLog(Log);
        return await Task.WhenAll(
            new[] { "0", "1", "2", "later" }.Select(key => log.ReadAsync(key, CancellationToken.None))
        );
    }
}
