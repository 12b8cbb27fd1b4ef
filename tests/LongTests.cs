namespace Infra.TestSupport;

/// <summary>A test that a plain run leaves out, since it is slow and nothing in it can cut traffic.</summary>
public sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute() => Skip = LongRun.Skip;
}

/// <inheritdoc cref="LongFactAttribute"/>
public sealed class LongTheoryAttribute : TheoryAttribute
{
    public LongTheoryAttribute() => Skip = LongRun.Skip;
}
