// lebwohl's study layer: cells, averages with their errors, files and pictures.
//
// - A job is the TOML text of a job file, such as "size = 16\ntemperature = 0.9". Its keys are the long
//   flags of the tool, with underscores. The same job gives the same numbers as the tool.
// - The rules of lebwohl.h hold. Texts are UTF-8 and end in a zero byte. After any status other than LL_OK,
//   ll_study_message gives the cause. A study that fails keeps the files that it has written so far.
// - These calls allocate, need up to 1 MB of stack, and refuse slabs. A transition, and a job with several
//   replicas, work on all cores.
// - A library that was built with STUDY=0 lacks them.
