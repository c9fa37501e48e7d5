"""The hull's members and potential-flow data, and the wave grid around them."""
