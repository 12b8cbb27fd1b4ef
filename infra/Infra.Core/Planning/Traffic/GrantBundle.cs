namespace Infra.Core.Planning.Traffic;

/// <summary>
/// The grants for one named peer, or for the public or private ranges of one family. What misses the bundle's hull or
/// services misses each grant, so most questions need not look at those.
/// </summary>
internal sealed class GrantBundle
{
    private readonly (Grant Grant, ServiceSet Services)[] grants;

    private GrantBundle(IEnumerable<Grant> same, bool isPublic)
    {
        grants = [.. same.Select(grant => (grant, ServiceSet.Of(grant.Rule.Rule.Service)))];
        (IsPublic, Services) = (isPublic, ServiceSet.Of(same.Select(grant => grant.Rule.Rule.Service)));
        Hull = grants[0].Grant.FlowEnd;
        if (Hull.Range is { } hull)
        {
            foreach (var grant in same)
            {
                while (!hull.Contains(grant.FlowEnd.Range!.Value))
                {
                    hull = hull.Widen(hull.Length - 1);
                }
            }

            Hull = FlowEnd.Of(hull);
        }
    }

    /// <summary>The peer, or the smallest range that holds all of the ranges.</summary>
    public FlowEnd Hull { get; }

    public ServiceSet Services { get; }

    /// <summary>Whether each range holds a public address.</summary>
    public bool IsPublic { get; }

    public static GrantBundle[] Of(IEnumerable<Grant> grants) =>
        [
            .. grants
                .GroupBy(grant =>
                    grant.FlowEnd.Range is { } range
                        ? (Name: "", grant.FlowEnd.Kind, IsPublic: Exposure.HasPublic(range))
                        : (grant.FlowEnd.Name, grant.FlowEnd.Kind, IsPublic: false)
                )
                .Select(same => new GrantBundle(same, same.Key.IsPublic)),
        ];

    public IEnumerable<Grant> Allowing(ServiceSet services) =>
        grants.Where(entry => entry.Services.Overlaps(services)).Select(entry => entry.Grant);
}
