using Infra.Components;

return await StackProgram.RunAsync(StackProgram.Run);
