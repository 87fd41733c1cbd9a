using System.Text;
using PdSim.Application.Authoring;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;

namespace PdSim.Cli.Authoring;

internal sealed class SchemaCommand : Verb
{
    public SchemaCommand()
        : base(
            "schema",
            "Print the JSON Schema of model files, with which editors complete and check them.",
            "pdsim schema > pdsim-model.schema.json"
        ) => SetAction(_ => Terminal.Print(Encoding.UTF8.GetBytes(NewModel.Schema)));
}
