"""Random expressions, trees and formulas, and the families of problems made from them."""
