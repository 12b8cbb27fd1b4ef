namespace Infra.Cli.Json;

// The fields of each command. They are a contract: only add to them.

// add
internal sealed record AddJson(IEnumerable<ColumnJson> Columns, IEnumerable<QuestionJson> Questions);

internal sealed record ColumnJson(string Name, IEnumerable<string> Values, string TakenFor, bool Guess);

internal sealed record QuestionJson(string Question, string AnswerWith);

internal sealed record AddedJson(string Entry, IEnumerable<string> Files);

// diff
internal sealed record DiffJson(
    IEnumerable<JsonFields> Opened,
    IEnumerable<JsonFields> Closed,
    int Created,
    int Deleted
);

internal sealed record ExceptionsJson(bool Blocked, IEnumerable<JsonFields> Exceptions);

internal sealed record ExceptionJson(string Kind, string Message);

internal sealed record StackChangeJson(string Change);

internal sealed record TrafficJson(string Traffic, IEnumerable<ServiceJson> Services, IEnumerable<JsonFields> Rows);

internal sealed record CutsJson(
    string CutVerdict,
    IEnumerable<string> BlindSpots,
    IEnumerable<CutJson> Cut,
    long CutNotListed,
    IEnumerable<CutJson> MaybeCut,
    long MaybeCutNotListed,
    PeriodJson Period
);

internal sealed record CutJson(
    string Group,
    string Direction,
    string Protocol,
    int? Port,
    string Peer,
    long Records,
    string? LastSeen
);

// deploy
internal sealed record ReviewJson(
    IEnumerable<BlockerJson> Doubts,
    IEnumerable<string> Imported,
    IEnumerable<StepJson> Steps,
    string? Digest
);

internal sealed record WaitsJson(IEnumerable<string> WaitsFor);

internal sealed record KeptJson(IEnumerable<JsonFields> Kept);

internal sealed record StepJson(string Op, string Type, string Name);

internal sealed record DeployedJson(bool Deployed, IEnumerable<JsonFields> Revoked);

// lock
internal sealed record LockJson(IEnumerable<LockChangeJson> Changes, IEnumerable<string> Files);

internal sealed record LockChangeJson(string Name, IEnumerable<string> Added, IEnumerable<string> Removed);

// reach
internal sealed record ReachJson(bool Allowed, string Verdict, IEnumerable<EndJson> Ends);

internal sealed record EndJson(
    string Group,
    string Direction,
    string Verdict,
    IEnumerable<JsonFields> Rows,
    IEnumerable<JsonFields> Conditions
);

internal sealed record ConditionJson(string If);

internal sealed record FlowsJson(bool Allowed, string Verdict, IEnumerable<FlowJson> Flows);

internal sealed record FlowJson(string From, string To, string Traffic, string Verdict, IEnumerable<JsonFields> Rows);

// usage
internal sealed record UsageJson(
    PeriodJson Period,
    IEnumerable<JsonFields> Rules,
    IEnumerable<CutJson> Unexplained,
    long UnexplainedNotListed
);

internal sealed record UseJson(
    string Status,
    long Records,
    string? LastSeen,
    IEnumerable<string> Narrower,
    double Days,
    string? Reason,
    IEnumerable<string> AlsoReadBy
);

internal sealed record PeriodJson(
    string? From,
    string? To,
    long Records,
    long Skipped,
    long EmptyHours,
    long GoneInterfaces,
    long GoneRecords,
    IEnumerable<GapJson> GroupsNotCovered
);

internal sealed record GapJson(string Group, string Reason);

// adopt
internal sealed record AdoptionJson(
    bool DryRun,
    bool Finished,
    IEnumerable<AdoptedJson> Groups,
    IEnumerable<string> Files,
    IEnumerable<string> Steps,
    IEnumerable<StateReleaseJson> Releases
);

internal sealed record AdoptedJson(string Key, string Id, string Name, string? Address, int PendingRules);

internal sealed record StateReleaseJson(string State, string? Configuration, string? Script, IEnumerable<string> Edits);

internal sealed record OtherStacksJson(IEnumerable<JsonFields> OtherStacks);

internal sealed record StackJson(string Stack);

// release
internal sealed record ReleasesJson(bool DryRun, IEnumerable<ReleaseJson> Releases);

internal sealed record ReleaseJson(
    string Folder,
    bool Released,
    string Diff,
    IEnumerable<JsonFields> HandEdits,
    IEnumerable<BlockerJson> Blockers,
    string? Backup
);

internal sealed record EditJson(string Edit);

// surgery and convert
internal sealed record SurgeryJson(
    IEnumerable<string> Removals,
    IEnumerable<ImportJson> Imports,
    string Script,
    IEnumerable<string> Files
);

internal sealed record ImportJson(string Address, string Id);

internal sealed record ConvertJson(IEnumerable<JsonFields> Rules, string Csv);

internal sealed record LabelsJson(string? Name, string? Description);
