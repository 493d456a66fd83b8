use apifault::ApiError;
use apifault_ui_tests::*;

#[derive(Debug, ApiError)]
#[api(code_format = "BIG####")]
pub enum Everything {
    #[api(transparent)]
    P0(Part0),
    #[api(transparent)]
    P1(Part1),
    #[api(transparent)]
    P2(Part2),
    #[api(transparent)]
    P3(Part3),
    #[api(transparent)]
    P4(Part4),
    #[api(transparent)]
    P5(Part5),
    #[api(transparent)]
    P6(Part6),
    #[api(transparent)]
    P7(Part7),
    #[api(transparent)]
    P8(Part8),
    #[api(transparent)]
    P9(Part9),
}

#[test]
fn five_thousand_codes_in_ten_nested_enums_pass_the_check() {
    assert_eq!(Everything::catalog().len(), 5000);
    assert_eq!(Everything::P9(Part9::V4999).code(), "BIG4999");
}
