default-extensions: [CPP, OverloadedRecordDot]
dependencies: [base, stm]
