using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace PdSim;

/// <summary>A model file with every parent and table that it names, so that it runs the same anywhere.</summary>
/// <param name="Entry">The name of the model file, a key of <paramref name="Files"/>.</param>
/// <param name="Files">Each file's bytes, by its path from the model file's folder, with forward slashes.</param>
public sealed record ModelBundle(string Entry, IReadOnlyDictionary<string, byte[]> Files)
{
    /// <summary>The SHA-256 of the files and their names, in hexadecimal.</summary>
    public string ComputeSha256()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Append(Encoding.UTF8.GetBytes(Entry));
        foreach (var name in Files.Keys.Order(StringComparer.Ordinal))
        {
            Append(Encoding.UTF8.GetBytes(name));
            Append(Files[name]);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());

        void Append(byte[] bytes)
        {
            Span<byte> length = stackalloc byte[sizeof(int)];
            BinaryPrimitives.WriteInt32LittleEndian(length, bytes.Length);
            hash.AppendData(length);
            hash.AppendData(bytes);
        }
    }
}

/// <summary>A CSV, TSV or xlsx file that travels with a request.</summary>
/// <param name="Name">The file's name, with <c>#Sheet</c> to choose a workbook's sheet.</param>
/// <param name="Content">Its bytes.</param>
public sealed record DataFile(string Name, byte[] Content);
