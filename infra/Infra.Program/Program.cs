using Infra.Components;

return await Pulumi.Deployment.RunAsync(StackProgram.Run);
