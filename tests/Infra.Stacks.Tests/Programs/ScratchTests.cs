using Infra.Stacks.Programs;

namespace Infra.Stacks.Tests.Programs;

public class ScratchTests
{
    [Fact]
    public void Only_the_folders_of_runs_that_have_ended_are_cleared()
    {
        using var temporary = new TempFolder();
        foreach (string file in "killed/in-use running/in-use old/plan.json young/plan.json other/notes".Split(' '))
        {
            temporary.Write($"sgctl-{file}", "1");
        }

        Directory.SetLastWriteTimeUtc(temporary.At("sgctl-old"), DateTime.UtcNow.AddDays(-2));
        Directory.SetLastWriteTimeUtc(temporary.At("sgctl-other"), DateTime.UtcNow.AddDays(-2));
        using var held = File.Open(temporary.At("sgctl-running/in-use"), FileMode.Open, FileAccess.Write);
        Scratch.Clear(new DirectoryInfo(temporary.Path));
        Assert.Equal(
            ["sgctl-other", "sgctl-running", "sgctl-young"],
            Directory.GetDirectories(temporary.Path).Select(Path.GetFileName).Order()
        );
    }
}
