using System.Globalization;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>Reports values and keys with no quotes that Pulumi's YAML reader would pass on as something else.</summary>
internal static partial class YamlValueCheck
{
    /// <summary>Checks one setting. Pulumi passes a setting that is a single value as it was typed.</summary>
    public static void Run(Setting setting, DiagnosticBag diagnostics, bool isText = false)
    {
        if (setting.Scalar is null)
        {
            Check(setting, holdsRules: false, isText, diagnostics);
        }
    }

    private static void Check(Setting value, bool holdsRules, bool isText, DiagnosticBag diagnostics)
    {
        if (value.IsBare)
        {
            Report(value.Scalar!, Change(value.Scalar!), isText, value.Location, diagnostics);
        }

        foreach (var item in value.Items ?? [])
        {
            Check(item, holdsRules, isText, diagnostics);
        }

        foreach (var entry in value.Entries ?? [])
        {
            if (entry.IsBare)
            {
                Report(
                    entry.Key,
                    entry.Key is "True" or "TRUE" or "False" or "FALSE" ? "true or false" : Change(entry.Key),
                    isText,
                    entry.Location,
                    diagnostics
                );
            }

            // Ports and days are meant as numbers and dates, and their readers refuse what has two meanings.
            var field = Fields.Find(entry.Key);
            if (!holdsRules || !(field.IsPort() || field is Field.Protocol or Field.Expires))
            {
                Check(
                    entry.Value,
                    field != Field.Tags && (holdsRules || entry.Value.Entries is not null),
                    isText || field is Field.Tags or Field.Description or Field.Name,
                    diagnostics
                );
            }
        }
    }

    // Outside of text, a number with a leading zero or in hexadecimal is another port or account.
    private static void Report(string text, string? change, bool isText, Location place, DiagnosticBag diagnostics)
    {
        if (change is not null)
        {
            var severity =
                !isText && text.TrimStart('-', '+') is ['0', not '.', ..] ? Severity.Error : Severity.Warning;
            diagnostics.Add(new(
                Codes.ChangedByPulumi,
                severity,
                $"Pulumi reads {Wording.Quote(text)} as {change}: write it in quotes, \"{text}\"",
                place
            ));
        }
    }

    private static string? Change(string text)
    {
        if (
            text is not [(>= '0' and <= '9') or '-' or '+' or '.', _, ..]
            || text.Contains('/')
            || Numbers.IsPlain(text)
        )
        {
            return null;
        }

        if (Timestamp().IsMatch(text))
        {
            return "a time, and adds to it";
        }

        string digits = text.Replace("_", "", StringComparison.Ordinal);
        if (!Number().IsMatch(digits))
        {
            return null;
        }

        if (digits.TrimStart('-', '+') is ['0', >= '0' and <= '9', ..])
        {
            return "a number, and drops its leading zero";
        }

        bool survives =
            double.TryParse(text, CultureInfo.InvariantCulture, out double number)
            && number.ToString(CultureInfo.InvariantCulture) == text;
        return survives ? null : "a number, and spells it otherwise";
    }

    [GeneratedRegex(
        @"^\d{4}-\d\d?-\d\d?([Tt]\d\d?:\d\d?:\d\d?(\.\d+)?(Z|[+-]\d\d:\d\d)| \d\d?:\d\d?:\d\d?(\.\d+)?)?\z"
    )]
    private static partial Regex Timestamp();

    [GeneratedRegex(
        @"^[-+]?(0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+|(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?)\z"
    )]
    private static partial Regex Number();
}
