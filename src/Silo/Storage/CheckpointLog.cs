using System.Buffers.Binary;
using System.Diagnostics;
using System.Numerics;
using System.Text;
using Microsoft.Win32.SafeHandles;
using PdSim.Grains.Storage;

namespace PdSim.Silo.Storage;

/// <summary>A study's checkpoints, appended to one file, so that a checkpoint costs one write and no flush.</summary>
/// <remarks>
/// An entry is the lengths of its key and checkpoint, a CRC-32C of both, the key, and the checkpoint. Opening drops
/// everything from the first entry that is not whole.
/// </remarks>
internal sealed class CheckpointLog : IOpenCheckpoints
{
    private const int HeaderBytes = 3 * sizeof(int);

    /// <summary>The most work that a power cut can cost. A killed process loses none.</summary>
    private static readonly TimeSpan FlushInterval = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly Dictionary<string, (long Offset, int Length)> places = [];
    private readonly Stopwatch sinceFlush = Stopwatch.StartNew();
    private readonly SafeFileHandle file;
    private readonly string folder;
    private long end;

    public CheckpointLog(string path)
    {
        folder = Path.GetDirectoryName(path)!;
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete);
        var length = RandomAccess.GetLength(file);
        while (ReadEntry(length)) { }

        RandomAccess.SetLength(file, end);
    }

    public Task<byte[]?> ReadAsync(string key, CancellationToken cancellation)
    {
        (long Offset, int Length) place;
        lock (gate)
        {
            if (!places.TryGetValue(key, out place))
            {
                return Task.FromResult<byte[]?>(null);
            }
        }

        return Task.FromResult<byte[]?>(Read(place.Offset, place.Length));
    }

    public Task WriteAsync(string key, byte[] checkpoint, CancellationToken cancellation)
    {
        var name = Encoding.UTF8.GetBytes(key);
        var header = new byte[HeaderBytes];
        BinaryPrimitives.WriteInt32LittleEndian(header, name.Length);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(4), checkpoint.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(8), Checksum(name, checkpoint));
        try
        {
            bool flush;
            lock (gate)
            {
                // A write that fails leaves the end where it was, so the next one covers its remains.
                RandomAccess.Write(file, [header, name, checkpoint], end);
                Note(key, name.Length, checkpoint.Length);
                flush = sinceFlush.Elapsed > FlushInterval;
                if (flush)
                {
                    sinceFlush.Restart();
                }
            }

            if (flush)
            {
                RandomAccess.FlushToDisk(file);
            }
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            throw DiskFault.Explain(folder, error);
        }

        return Task.CompletedTask;
    }

    public void Dispose() => file.Dispose();

    private static uint Checksum(ReadOnlySpan<byte> key, ReadOnlySpan<byte> checkpoint) =>
        Crc(Crc(uint.MaxValue, key), checkpoint);

    private static uint Crc(uint crc, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var last in bytes)
        {
            crc = BitOperations.Crc32C(crc, last);
        }

        return crc;
    }

    private bool ReadEntry(long fileLength)
    {
        if (fileLength - end < HeaderBytes)
        {
            return false;
        }

        var header = Read(end, HeaderBytes).AsSpan();
        var keyLength = BinaryPrimitives.ReadInt32LittleEndian(header);
        var checkpointLength = BinaryPrimitives.ReadInt32LittleEndian(header[4..]);
        if (
            keyLength is < 1 or > byte.MaxValue
            || checkpointLength < 0
            || end + HeaderBytes + keyLength + checkpointLength > fileLength
        )
        {
            return false;
        }

        var key = Read(end + HeaderBytes, keyLength);
        if (
            Checksum(key, Read(end + HeaderBytes + keyLength, checkpointLength))
            != BinaryPrimitives.ReadUInt32LittleEndian(header[8..])
        )
        {
            return false;
        }

        Note(Encoding.UTF8.GetString(key), keyLength, checkpointLength);
        return true;
    }

    private void Note(string key, int keyLength, int checkpointLength)
    {
        places[key] = (end + HeaderBytes + keyLength, checkpointLength);
        end += HeaderBytes + keyLength + (long)checkpointLength;
    }

    private byte[] Read(long offset, int length)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(length);
        for (var filled = 0; filled < length; )
        {
            var read = RandomAccess.Read(file, bytes.AsSpan(filled), offset + filled);
            filled +=
                read > 0 ? read : throw new IOException($"the checkpoints in {folder} were cut short while in use");
        }

        return bytes;
    }
}
