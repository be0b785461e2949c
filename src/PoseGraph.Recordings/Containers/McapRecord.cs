namespace PoseGraph.Recordings.Containers;

/// <summary>The opcodes of the MCAP records that we read or write.</summary>
internal enum McapRecord
{
    Invalid = 0,
    Header = 1,
    Footer = 2,
    Schema = 3,
    Channel = 4,
    Message = 5,
    Chunk = 6,
    DataEnd = 15,
}
