using System.Buffers.Binary;
using System.Diagnostics;
using System.Numerics;
using System.Text;
using Microsoft.Win32.SafeHandles;
using PdSim.Grains;

namespace PdSim.Silo;

/// <summary>A study's pieces, appended to one file, so that a piece costs one write and no flush.</summary>
/// <remarks>An entry is the lengths of its key and piece, a CRC-32C of both, the key, and the piece. Opening drops everything from the first entry that is not whole.</remarks>
internal sealed class PieceLog : IOpenPieces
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

    public PieceLog(string path)
    {
        folder = Path.GetDirectoryName(path)!;
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete);
        var length = RandomAccess.GetLength(file);
        while (ReadEntry(length))
        {
        }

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

    public Task WriteAsync(string key, byte[] piece, CancellationToken cancellation)
    {
        var name = Encoding.UTF8.GetBytes(key);
        var header = new byte[HeaderBytes];
        BinaryPrimitives.WriteInt32LittleEndian(header, name.Length);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(4), piece.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(8), Checksum(name, piece));
        try
        {
            bool flush;
            lock (gate)
            {
                // A write that fails leaves the end where it was, so the next one covers its remains.
                RandomAccess.Write(file, [header, name, piece], end);
                Note(key, name.Length, piece.Length);
                if (flush = sinceFlush.Elapsed > FlushInterval)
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

    private static uint Checksum(ReadOnlySpan<byte> key, ReadOnlySpan<byte> piece) => Crc(Crc(uint.MaxValue, key), piece);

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
        var (keyLength, pieceLength) = (BinaryPrimitives.ReadInt32LittleEndian(header), BinaryPrimitives.ReadInt32LittleEndian(header[4..]));
        if (keyLength is < 1 or > byte.MaxValue || pieceLength < 0 || end + HeaderBytes + keyLength + pieceLength > fileLength)
        {
            return false;
        }

        var key = Read(end + HeaderBytes, keyLength);
        if (Checksum(key, Read(end + HeaderBytes + keyLength, pieceLength)) != BinaryPrimitives.ReadUInt32LittleEndian(header[8..]))
        {
            return false;
        }

        Note(Encoding.UTF8.GetString(key), keyLength, pieceLength);
        return true;
    }

    private void Note(string key, int keyLength, int pieceLength)
    {
        places[key] = (end + HeaderBytes + keyLength, pieceLength);
        end += HeaderBytes + keyLength + (long)pieceLength;
    }

    private byte[] Read(long offset, int length)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(length);
        for (var filled = 0; filled < length;)
        {
            var read = RandomAccess.Read(file, bytes.AsSpan(filled), offset + filled);
            filled += read > 0 ? read : throw new IOException($"the pieces in {folder} were cut short while in use");
        }

        return bytes;
    }
}
