//! Each refusal names its parameter and says what is wrong.

use crate::{Error, Model, Order, Parameters};

#[test]
fn refusals_name_the_parameter_and_the_cause() {
    let sized = || Parameters::builder().vertices(100).seed(1);
    let given = |degrees: &[f64]| Parameters::builder().degrees(degrees.to_vec());
    for (builder, parameter, words) in [
        (Parameters::builder(), "vertices", "missing"),
        (sized().vertices(0), "vertices", "from 1"),
        (sized().vertices(1 << 32), "vertices", "4294967294"),
        (sized().vertices(4_000_000_000).min_degree(1000), "vertices", "2^40"),
        (sized().gamma(-2.5), "gamma", "-2.5"),
        (sized().beta(f64::NAN), "beta", "NaN"),
        (sized().min_degree(100), "min_degree", "99"),
        (sized().min_degree(0), "min_degree", "infinite"),
        (sized().avg_degree(30.0).max_degree(20), "avg_degree", "20"),
        (sized().avg_degree(1.1), "avg_degree", "at least 1.5"),
        (sized().avg_degree(4.0).min_degree(2), "min_degree", "`avg_degree`"),
        (sized().min_size(60).max_size(70), "min_size", "to 50 or raise the second to 100"),
        (sized().sizes(vec![33; 3]), "sizes", "99"),
        (sized().sizes(vec![100, 0]), "sizes", "value 2"),
        (sized().xi(20.0), "xi", "0.2"),
        (sized().xi(0.2).mu(0.2), "xi", "`mu`"),
        (sized().local(true), "local", "`mu`"),
        (sized().mu(0.2).outliers(5), "outliers", "`xi`"),
        (sized().overlap(0.5), "overlap", "from 1"),
        (sized().rho(0.1), "rho", "`overlap`"),
        (sized().overlap(2.0).mu(0.2), "mu", "`overlap`"),
        (sized().overlap(2.0).model(Model::ChungLu), "model", "`overlap`"),
        (sized().outliers(101), "outliers", "100"),
        (sized().order(Order::Input), "order", "`degrees`"),
        (sized().sizes(vec![50; 2]).community_xi(vec![0.1]), "community_xi", "must match"),
        (given(&[4.0, 4.0, 1.0, 1.0, 1.0, 1.0]), "degrees", "not graphical"),
        (given(&[1.5, 1.5, 1.0]), "degrees", "fractions"),
        (given(&[1.0, -1.0]), "degrees", "value 2"),
        (given(&[2.0, 2.0, 0.0]).model(Model::ChungLu), "degrees", "not graphical"),
        (given(&[4.0; 100]).sizes(vec![50; 2]).mu(0.9), "mu", "works is 0.5"),
        (given(&[4.0; 100]).sizes(vec![75, 25]).mu(0.3).local(true), "mu", "works is 0.25"),
    ] {
        let Err(Error::Refused(refusal)) = builder.clone().build().and_then(|parameters| parameters.generate()) else {
            panic!("not refused: {builder:?}")
        };
        assert!(refusal.parameter() == parameter && refusal.to_string().contains(words), "{refusal}");
    }
}
