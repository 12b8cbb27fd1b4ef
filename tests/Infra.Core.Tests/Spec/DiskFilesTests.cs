using Infra.Core.Spec;

namespace Infra.Core.Tests.Spec;

public class DiskFilesTests
{
    [Fact]
    public async Task A_folder_that_another_program_removes_does_not_stop_a_search()
    {
        using var folder = new TempFolder();
        folder.Write("a/rules.csv", "");
        var churn = Task.Run(() =>
        {
            for (int i = 0; i < 2000; i++)
            {
                Directory.CreateDirectory(folder.At($"other-{i}")).Delete();
            }
        });
        var files = new DiskFiles(folder.Path);
        do
        {
            Assert.Equal(["a/rules.csv"], files.Match("**/*.csv"));
        } while (!churn.IsCompleted);

        await churn;
    }
}
