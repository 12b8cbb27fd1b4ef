namespace Infra.Core.Spec;

/// <summary>What the stack has, and its files do not show.</summary>
internal enum HiddenSettings
{
    Nothing,

    /// <summary>A setting was left out, since it holds a secret.</summary>
    SecretSetting,

    /// <summary>An ESC environment may add any setting or variable.</summary>
    Environment,
}
