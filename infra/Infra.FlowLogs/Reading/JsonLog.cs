using System.Text.Json;

namespace Infra.FlowLogs.Reading;

/// <summary>
/// Streams the JSON of CloudWatch Logs and of Firehose. Each <c>message</c> in it is a line of a text log.
/// </summary>
internal static class JsonLog
{
    /// <summary>Gives the number of events that have no message.</summary>
    public static int Read(Stream stream, TextLog log)
    {
        byte[] buffer = new byte[1 << 18],
            message = new byte[buffer.Length];
        var state = new JsonReaderState(new JsonReaderOptions { AllowMultipleValues = true });
        bool isMessage = false,
            isLog = false,
            isLast = false,
            isEvent = false,
            hasText = false;
        int empty = 0;
        for (int kept = 0; !isLast;)
        {
            int end = kept + stream.ReadAtLeast(buffer.AsSpan(kept), buffer.Length - kept, throwOnEndOfStream: false);
            isLast = end < buffer.Length;
            var json = new Utf8JsonReader(buffer.AsSpan(0, end), isLast, state);
            while (json.Read())
            {
                if (isMessage && json.TokenType == JsonTokenType.String)
                {
                    var line = message.AsSpan(0, json.CopyString(message));
                    hasText = !line.Trim(" \t\r\n"u8).IsEmpty;
                    log.ReadLine(line);
                }
                else if (json.TokenType is JsonTokenType.StartObject or JsonTokenType.EndObject)
                {
                    empty += json.TokenType == JsonTokenType.EndObject && isEvent && !hasText ? 1 : 0;
                    (isEvent, hasText) = (false, false);
                }

                bool isName = json.TokenType == JsonTokenType.PropertyName;
                isMessage = isName && json.ValueTextEquals("message"u8);
                isEvent |=
                    isMessage || (isName && (json.ValueTextEquals("timestamp"u8) || json.ValueTextEquals("eventId"u8)));
                isLog |= isMessage || (isName && json.ValueTextEquals("events"u8));
            }

            (state, kept) = (json.CurrentState, end - (int)json.BytesConsumed);
            buffer.AsSpan(end - kept, kept).CopyTo(buffer);
            if (kept == buffer.Length)
            {
                throw new InvalidDataException("a value of its JSON is too long for a record");
            }
        }

        if (!isLog)
        {
            throw new InvalidDataException(
                "it is JSON, but has no 'message' as that of CloudWatch Logs or Firehose does"
            );
        }

        return empty;
    }
}
