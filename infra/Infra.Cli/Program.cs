using Infra.Cli.Commands;
using Infra.Cli.Inputs;

WarmUp.Start();
return Sgctl.Run(args, Session.OfProcess());
