use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, body(error = msg, code))]
struct UnknownPart;

#[derive(Debug, ApiError)]
#[api(status = 400, body(code, code = type))]
struct Twice;

#[derive(Debug, ApiError)]
#[api(status = 400, body(version = 1.5))]
struct Fraction;

#[derive(Debug, ApiError)]
#[api(status = 400, body(code message))]
struct NoComma;

#[derive(Debug, ApiError)]
#[api(status = 400, body(= code))]
struct NoKey;

#[derive(Debug, ApiError)]
#[api(status = 400, body())]
struct Nothing;

#[derive(Debug, ApiError)]
#[api(status = 400, body(a(a(a(a(a(a(a(a(a(a(a(a(a(a(a(a(code))))))))))))))))))]
struct TooDeep;

#[derive(Debug, ApiError)]
#[api(status = 400, body(code), envelope = apifault::envelope::Problem)]
struct Both;

#[derive(Debug, ApiError)]
#[api(status = 400, envelope = UnknownPart)]
struct UsesABrokenOne;

fn main() {}
