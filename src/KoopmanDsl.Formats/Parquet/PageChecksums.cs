using System.Reflection;
using KoopmanDsl.Logs.Files;
using Parquet.Meta;

namespace KoopmanDsl.Formats.Parquet;

/// <summary>Tests the checksums that a writer may give the pages of a column. The library passes over them.</summary>
/// <remarks>It also keeps its reader of a page's header to itself, so that is had by reflection.</remarks>
internal static class PageChecksums
{
    private static readonly MethodInfo ReadHeader = typeof(PageHeader).GetMethod("Read", BindingFlags.Static | BindingFlags.NonPublic)!;

    /// <exception cref="InvalidDataException">One fails.</exception>
    public static void Require(Stream file, ColumnMetaData column)
    {
        object protocol = Activator.CreateInstance(ReadHeader.GetParameters()[0].ParameterType, file)!;
        long start = column.DictionaryPageOffset is > 0 and long words ? Math.Min(words, column.DataPageOffset) : column.DataPageOffset;
        for (file.Position = start; file.Position < start + column.TotalCompressedSize;)
        {
            // A writer gives all pages a checksum, or none.
            if (ReadHeader.Invoke(null, [protocol]) is not PageHeader { Crc: { } sum } page)
            {
                return;
            }

            if (page.CompressedPageSize < 0 || Unpacking.Crc32(file, page.CompressedPageSize) != (uint)sum)
            {
                throw new InvalidDataException($"The checksum of a page of {LogFile.Quote(string.Join('.', column.PathInSchema))} fails");
            }
        }
    }
}
