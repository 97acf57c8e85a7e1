using System.Text;
using System.Text.Json;

namespace KoopmanDsl.Cli.Terminal;

/// <summary>One run of a command. Results go to <paramref name="Output"/>, progress and warnings to <paramref name="Error"/>.</summary>
/// <param name="Output">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="IsJson">Whether the result is to be one JSON object.</param>
/// <param name="Cancellation">Set by Ctrl+C.</param>
internal sealed record Invocation(TextWriter Output, TextWriter Error, bool IsJson, CancellationToken Cancellation)
{
    private readonly HashSet<string> _warned = [];

    /// <summary>Prints a warning, unless it has been printed already.</summary>
    public void Warn(string message)
    {
        if (_warned.Add(message))
        {
            Error.WriteLine($"warning: {PlainText.OneLine(message)}");
        }
    }

    public void Warn(IEnumerable<string> messages) => messages.ToList().ForEach(Warn);

    /// <summary>Prints the result in the form that was asked for, and returns the exit code.</summary>
    public int Succeed(Action<Utf8JsonWriter> writeProperties, Action<TextWriter> print)
    {
        if (IsJson)
        {
            WriteJson(writeProperties);
        }
        else
        {
            print(Output);
        }

        return ExitCode.Success;
    }

    /// <summary>Reports why the command stops, and returns the exit code.</summary>
    public int Fail(string message, int exitCode)
    {
        Error.WriteLine($"error: {PlainText.Lines(message)}");
        if (IsJson)
        {
            WriteJson(json => json.WriteString("error", message));
        }

        return exitCode;
    }

    /// <summary>Prints one object. Nothing is printed if writing its properties throws.</summary>
    public void WriteJson(Action<Utf8JsonWriter> writeProperties)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        Output.WriteLine(Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length));
    }
}
